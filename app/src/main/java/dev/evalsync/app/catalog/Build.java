package dev.evalsync.app.catalog;

import dev.evalsync.app.cli.Environment;
import dev.evalsync.catalog.config.ConfigSource;
import dev.evalsync.catalog.config.Settings;
import dev.evalsync.catalog.model.Compiler;
import dev.evalsync.catalog.model.Model;
import dev.evalsync.catalog.output.Emit;
import dev.evalsync.catalog.site.Site;
import dev.evalsync.schemas.Texts;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** One build, with the options that {@code build} and {@code watch} share. */
final class Build {
  /** Nothing was written when there are no files. */
  record Outcome(int entities, Findings findings, Map<Path, Integer> files) {
    boolean succeeded() {
      return !files.isEmpty();
    }
  }

  @Option(
      names = "--output",
      paramLabel = "DIR",
      description = "Write here, whatever the configuration says.")
  private @Nullable Path output;

  @Option(
      names = "--clean",
      description = "Remove all else from the output folder, if a build made that folder.")
  private boolean clean;

  @Option(
      names = "--only",
      paramLabel = "BACKEND",
      description = "Run one of html, json, sitemap, rss and search.")
  private @Nullable String only;

  @Option(names = "--no-validate", description = "Write even when validation fails.")
  private boolean noValidate;

  @Option(names = "--verbose", description = "Show the time that each pass takes.")
  private boolean verbose;

  @Option(names = "--quiet", description = "Show only problems.")
  private boolean quiet;

  @Mixin private final CatalogOptions catalog = new CatalogOptions();

  Settings settings(Environment environment) {
    ConfigSource source = catalog.source(environment);
    if (output != null) {
      Path folder = environment.resolve(output);
      source = source.with("output.dir", folder).with("backends.html.outputDir", folder);
    }
    return Settings.read(source);
  }

  Outcome run(Settings settings, Environment environment) {
    long start = System.nanoTime();
    if (settings.backends().html().enabled()) {
      Site.prepare();
    }
    PrintWriter err = environment.err();
    BiConsumer<String, Duration> progress =
        (pass, took) -> {
          if (verbose) {
            err.printf(Locale.ROOT, "%-14s %5d ms%n", pass, took.toMillis());
          }
        };
    Model model = Compiler.compile(settings, CatalogConfig.now(environment), progress);
    Findings findings = noValidate ? new Findings(List.of(), model.warnings()) : Findings.of(model);
    int count = model.entities().size();
    err.append(findings.text()).flush();
    if (!findings.violations().isEmpty()) {
      err.println(
          Texts.count(findings.violations().size(), "violation") + ". Nothing was written.");
      return new Outcome(count, findings, Map.of());
    }
    Emit.Result result = new Emit(clean, Optional.ofNullable(only)).write(model, progress);
    result.notes().forEach(note -> err.println("warning: " + Texts.oneLine(note)));
    if (!quiet) {
      result
          .files()
          .forEach(
              (folder, files) ->
                  err.println(
                      "output " + files + (files == 1 ? " file in " : " files in ") + folder));
      err.println(
          "built "
              + count
              + (count == 1 ? " entity in " : " entities in ")
              + (System.nanoTime() - start) / 1_000_000
              + "ms");
    }
    return new Outcome(count, findings, result.files());
  }
}
