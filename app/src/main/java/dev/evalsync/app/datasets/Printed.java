package dev.evalsync.app.datasets;

import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.schemas.CannotFinishException;
import java.io.File;
import java.nio.file.Path;

/** What the dataset commands share in printing. */
final class Printed {

  private Printed() {}

  /** The exit code of a command whose output is data: half of it must not pass for all. */
  static int completely(Environment environment) {
    if (environment.out().checkError()) {
      throw new CannotFinishException(
          "Not all rows could be written: the disk is full, or the pipe was closed.");
    }
    return Exit.FINE;
  }

  /** A file's name from {@code folder}, if it lies below it. */
  static String file(String name, Path folder) {
    String prefix = folder.toAbsolutePath().normalize() + File.separator;
    return name.startsWith(prefix) ? name.substring(prefix.length()) : name;
  }

  /** An id as a word of a command that the reader may paste into a shell. */
  static String word(String id) {
    boolean plain =
        id.chars().allMatch(c -> Character.isLetterOrDigit(c) || "._/-".indexOf(c) >= 0);
    return plain ? id : "'" + id.replace("'", "'\\''") + "'";
  }
}
