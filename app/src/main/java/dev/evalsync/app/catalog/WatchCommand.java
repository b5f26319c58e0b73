package dev.evalsync.app.catalog;

import dev.evalsync.app.cli.Environment;
import dev.evalsync.catalog.config.Settings;
import dev.evalsync.catalog.watch.Preview;
import dev.evalsync.catalog.watch.Sources;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "watch",
    sortOptions = false,
    description = "Build the catalog, and again whenever its files change.",
    footer = {"", "Example:", "  evalsync watch --open --drafts"})
final class WatchCommand implements Callable<Integer> {
  private static final long PAUSE_MILLIS = 200;
  private static final int INTERRUPTED = 130;

  private final Environment environment;

  @Option(
      names = "--serve",
      description = "Serve the site, and reload open pages after each build.")
  private boolean serve;

  @Option(names = "--open", description = "Serve the site and open it in a browser.")
  private boolean open;

  @Option(
      names = "--host",
      paramLabel = "HOST",
      description = "Serve on this address. Default: 127.0.0.1.")
  private String host = "127.0.0.1";

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "Serve on this port, or with 0 on any free one. Default: 3000.")
  private int port = 3000;

  @Mixin private final Build build = new Build();

  WatchCommand(Environment environment) {
    this.environment = environment;
  }

  @Override
  public Integer call() {
    Settings settings = build.settings(environment);
    if (!Files.exists(settings.input().dir())) {
      throw new InvalidInputException(
          "There is no "
              + settings.input().dir()
              + " to watch. Make it, or correct input.dir in "
              + settings.file()
              + ".");
    }
    Sources built = Sources.of(settings);
    String problem = attempt(settings);
    try (Preview preview = serve || open ? new Preview(host, port, settings) : null) {
      if (preview != null) {
        preview.failed(problem);
        environment.err().println("serving at " + preview.url());
        if (open) {
          browse(preview.url());
        }
      }
      environment
          .err()
          .println("watching " + settings.input().dir() + " for changes; Ctrl-C stops");
      while (true) {
        built = awaitChange(settings, built);
        try {
          settings = build.settings(environment);
          problem = attempt(settings);
        } catch (InvalidInputException e) {
          problem = report(e);
        }
        if (preview != null && problem.isEmpty()) {
          preview.built(settings);
        } else if (preview != null) {
          preview.failed(problem);
        }
      }
    } catch (InterruptedException e) {
      return INTERRUPTED;
    }
  }

  /** Waits until the files differ and have come to rest, as an editor may save in several steps. */
  private static Sources awaitChange(Settings settings, Sources built) throws InterruptedException {
    Sources last = built;
    while (true) {
      long start = System.nanoTime();
      Sources now = Sources.of(settings);
      if (!now.equals(built) && now.equals(last)) {
        return now;
      }
      last = now;
      long looked = (System.nanoTime() - start) / 1_000_000;
      Thread.sleep(now.equals(built) ? Math.max(PAUSE_MILLIS, 5 * looked) : PAUSE_MILLIS / 4);
    }
  }

  /** Builds, and returns what went wrong, or nothing. */
  private String attempt(Settings settings) {
    try {
      Build.Outcome outcome = build.run(settings, environment);
      return outcome.succeeded() ? "" : outcome.findings().text();
    } catch (InvalidInputException | UncheckedIOException e) {
      return report(e);
    }
  }

  private String report(RuntimeException error) {
    String problem =
        String.valueOf(error.getMessage())
            .lines()
            .map(Texts::oneLine)
            .collect(Collectors.joining("\n"));
    environment.err().println(problem + "\nThe build failed. Save a file to try again.");
    return problem;
  }

  private void browse(String url) {
    String system = System.getProperty("os.name").toLowerCase(Locale.ROOT);
    String usual =
        system.contains("mac") ? "open" : system.contains("windows") ? "explorer" : "xdg-open";
    String program = environment.variables().getOrDefault("BROWSER", usual);
    try {
      new ProcessBuilder(program, url)
          .redirectErrorStream(true)
          .redirectOutput(ProcessBuilder.Redirect.DISCARD)
          .start();
    } catch (IOException e) {
      environment
          .err()
          .println("No browser could be started with " + program + ". Open " + url + " yourself.");
    }
  }
}
