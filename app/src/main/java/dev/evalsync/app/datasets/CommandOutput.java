package dev.evalsync.app.datasets;

import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.schemas.CannotFinishException;
import java.io.File;
import java.nio.file.Path;

/** What the dataset commands share in printing. */
final class CommandOutput {

  private CommandOutput() {}

  /** Returns the exit code of a command that prints rows, and fails if its output was cut off. */
  static int requireComplete(Environment environment) {
    if (environment.out().checkError()) {
      throw new CannotFinishException(
          "Not all rows could be written: the disk is full, or the pipe was closed.");
    }
    return Exit.FINE;
  }

  /** A file's path relative to {@code folder}, or its name unchanged if it lies elsewhere. */
  static String relative(String name, Path folder) {
    String prefix = folder.toAbsolutePath().normalize() + File.separator;
    return name.startsWith(prefix) ? name.substring(prefix.length()) : name;
  }
}
