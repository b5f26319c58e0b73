package dev.evalsync.catalog.watch;

import dev.evalsync.catalog.Build;
import dev.evalsync.catalog.config.CatalogConfig;
import dev.evalsync.catalog.config.Settings;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.time.Clock;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Builds a catalog, and builds it again whenever its files or its configuration change. */
public final class Watcher {
  private static final long POLL_MILLIS = 200;

  private final Supplier<CatalogConfig> configReader;
  private final Build build;
  private final Clock clock;
  private final PrintWriter log;
  private Settings settings;
  private FileSnapshot built;

  /** Why the last build failed, or empty if it succeeded. */
  private String problem;

  /** Runs the first build. It throws only if the configuration is wrong or the input is missing. */
  public Watcher(Supplier<CatalogConfig> configReader, Build build, Clock clock, PrintWriter log) {
    this.configReader = configReader;
    this.build = build;
    this.clock = clock;
    this.log = log;
    this.settings = configReader.get().settings();
    if (!Files.exists(settings.input().dir())) {
      throw new InvalidInputException(
          "There is no %s to watch. Make it, or correct input.dir in %s."
              .formatted(settings.input().dir(), settings.file()));
    }
    this.built = FileSnapshot.of(settings);
    this.problem = rebuild();
  }

  /** Starts a server for the site, which the caller closes. */
  public SiteServer serve(String host, int port) {
    SiteServer server = new SiteServer(host, port, settings);
    server.failed(problem);
    log.println("serving at " + server.url());
    return server;
  }

  /** Rebuilds after every change, and tells the server if there is one, until interrupted. */
  public void watch(@Nullable SiteServer server) throws InterruptedException {
    log.println("watching " + settings.input().dir() + " for changes; Ctrl-C stops");
    while (true) {
      built = awaitChange();
      problem = rebuild();
      if (server != null && problem.isEmpty()) {
        server.built(settings);
      } else if (server != null) {
        server.failed(problem);
      }
    }
  }

  /** Waits until the files differ and have stopped changing, as an editor may save in steps. */
  private FileSnapshot awaitChange() throws InterruptedException {
    FileSnapshot last = built;
    while (true) {
      long start = System.nanoTime();
      FileSnapshot now = FileSnapshot.of(settings);
      if (!now.equals(built) && now.equals(last)) {
        return now;
      }
      last = now;
      // A large folder is polled less often, so that an idle watcher stays nearly idle.
      long scanMillis = (System.nanoTime() - start) / 1_000_000;
      Thread.sleep(now.equals(built) ? Math.max(POLL_MILLIS, 5 * scanMillis) : POLL_MILLIS / 4);
    }
  }

  private String rebuild() {
    try {
      CatalogConfig config = configReader.get();
      settings = config.settings();
      Build.Outcome outcome = build.run(settings, config.buildTime(clock), log);
      return outcome.succeeded() ? "" : outcome.findings().text();
    } catch (InvalidInputException | UncheckedIOException e) {
      String message =
          String.valueOf(e.getMessage())
              .lines()
              .map(Texts::oneLine)
              .collect(Collectors.joining("\n"));
      log.println(message + "\nThe build failed. Save a file to try again.");
      return message;
    }
  }
}
