package dev.evalsync.app;

import dev.evalsync.app.cli.Environment;

/** The {@code evalsync} command. */
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    System.exit(run(Environment.ofProcess(), args));
  }

  /** Runs one command and returns its exit code. */
  public static int run(Environment environment, String... args) {
    return Commands.line(environment, args).execute(args);
  }
}
