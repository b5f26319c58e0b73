package dev.evalsync.app;

import dev.evalsync.app.cli.Environment;
import dev.evalsync.judge.models.Endpoints;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.slf4j.helpers.NOP_FallbackServiceProvider;

/** The {@code evalsync} command. */
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    if (args.length > 0 && Set.of("run", "calibrate").contains(args[0])) {
      prepareForCalls();
    }
    int exit = run(Environment.ofProcess(), args);
    stopHttpClients();
    System.exit(exit);
  }

  /** Loads the HTTP client while the command line is parsed. */
  private static void prepareForCalls() {
    // These commands log nothing, so the libraries need not start the log.
    System.setProperty("slf4j.provider", NOP_FallbackServiceProvider.class.getName());
    System.setProperty("slf4j.internal.verbosity", "WARN");
    Thread loader = new Thread(Endpoints::load, "evalsync-preload");
    loader.setDaemon(true);
    loader.start();
  }

  /**
   * The JDK's HTTP client can't be closed in Java 17, and the JVM waits 300 ms for its idle thread
   * at exit. An interrupt ends that thread.
   */
  private static void stopHttpClients() {
    Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().endsWith("-SelectorManager"))
        .forEach(Thread::interrupt);
  }

  /** Runs one command and returns its exit code. */
  public static int run(Environment environment, String... args) {
    String[] usual = inUsualOrder(args);
    return Commands.line(environment, usual).execute(usual);
  }

  /** Takes {@code help COMMAND}, and {@code --config} before the command, as other tools do. */
  private static String[] inUsualOrder(String[] args) {
    List<String> words = new ArrayList<>(List.of(args));
    if (words.size() > 2 && words.get(0).equals("--config")) {
      Collections.swap(words, 0, 2);
      Collections.swap(words, 1, 2);
    } else if (words.size() > 1 && words.get(0).startsWith("--config=")) {
      Collections.swap(words, 0, 1);
    } else if (!words.isEmpty() && words.get(0).equals("help")) {
      words.remove(0);
      words.add("--help");
    }
    return words.toArray(String[]::new);
  }
}
