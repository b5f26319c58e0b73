package dev.evalsync.app;

import dev.evalsync.app.cli.BaseCommand;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.cli.ErrorHandler;
import dev.evalsync.app.cli.Exit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.slf4j.helpers.NOP_FallbackServiceProvider;

/** The {@code evalsync} command. */
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    if (args.length > 0 && Set.of("run", "doctor", "calibrate").contains(args[0])) {
      silenceLibraryLogs();
    }
    Environment environment = Environment.ofProcess();
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, error) -> {
          if (error instanceof OutOfMemoryError) {
            // The command would otherwise wait for ever for what this thread was doing.
            Runtime.getRuntime().halt(ErrorHandler.outOfMemory(environment.err()));
          }
          environment.err().print("Exception in thread \"" + thread.getName() + "\" ");
          error.printStackTrace(environment.err());
        });
    System.exit(run(environment, args));
  }

  /** These commands print their own messages, so the libraries need no log. */
  private static void silenceLibraryLogs() {
    System.setProperty("slf4j.provider", NOP_FallbackServiceProvider.class.getName());
    System.setProperty("slf4j.internal.verbosity", "WARN");
  }

  /** Runs one command and returns its exit code. */
  public static int run(Environment environment, String... args) {
    String[] usual = inUsualOrder(args);
    int exit;
    try {
      exit = Commands.line(environment, usual).execute(usual);
    } catch (OutOfMemoryError e) {
      return ErrorHandler.outOfMemory(environment.err());
    }
    if (exit <= Exit.FINDINGS && environment.out().checkError()) {
      environment.err().println(BaseCommand.OUTPUT_LOST);
      return Exit.COULD_NOT_FINISH;
    }
    return exit;
  }

  /**
   * Takes {@code version}, {@code help COMMAND}, and {@code --config} before the command, as other
   * tools do.
   */
  private static String[] inUsualOrder(String[] args) {
    List<String> words = new ArrayList<>(List.of(args));
    if (words.size() > 2 && words.get(0).equals("--config")) {
      Collections.swap(words, 0, 2);
      Collections.swap(words, 1, 2);
    } else if (words.size() > 1 && words.get(0).startsWith("--config=")) {
      Collections.swap(words, 0, 1);
    } else if (!words.isEmpty() && words.get(0).equals("version")) {
      words.set(0, "--version");
    } else if (!words.isEmpty() && words.get(0).equals("help")) {
      words.remove(0);
      words.add("--help");
    }
    return words.toArray(String[]::new);
  }
}
