package dev.evalsync.app.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.schemas.Secret;
import java.io.Console;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Map;

/**
 * What a command takes from its process, so that a test can run it in its own.
 *
 * @param out for data
 * @param err for messages and progress
 * @param folder what relative paths start from; the empty path is the current folder
 * @param terminal whether a person is watching
 */
public record Environment(
    PrintWriter out,
    PrintWriter err,
    Map<String, String> variables,
    Path folder,
    boolean terminal,
    Clock clock) {

  /** Output is UTF-8 whatever the locale, as the data is. */
  public static Environment ofProcess() {
    return new Environment(
        writer(FileDescriptor.out),
        writer(FileDescriptor.err),
        System.getenv(),
        Path.of(""),
        isTerminal(),
        Clock.systemUTC());
  }

  /** From Java 22 to 24 there is a console even without a terminal, and a method to ask it. */
  @SuppressWarnings("SystemConsoleNull")
  private static boolean isTerminal() {
    Console console = System.console();
    try {
      return console != null
          && (Runtime.version().feature() < 22
              || (boolean) Console.class.getMethod("isTerminal").invoke(console));
    } catch (ReflectiveOperationException e) {
      return false;
    }
  }

  private static PrintWriter writer(FileDescriptor to) {
    return new PrintWriter(new FileOutputStream(to), true, UTF_8);
  }

  public Secret secret(String variable) {
    return new Secret(variable, variables.get(variable));
  }

  /** A file's path from {@code folder}, or its name unchanged if it lies elsewhere. */
  public static String relative(String name, Path folder) {
    String prefix = folder.toAbsolutePath().normalize() + File.separator;
    return name.startsWith(prefix) ? name.substring(prefix.length()) : name;
  }

  public Path resolve(Path path) {
    return folder.resolve(path);
  }

  /** Leaves out the variables, which hold secrets. */
  @Override
  public String toString() {
    return "Environment in " + folder.toAbsolutePath();
  }
}
