package dev.evalsync.catalog;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.catalog.config.Settings;
import dev.evalsync.catalog.model.Catalog;
import dev.evalsync.catalog.model.CatalogCompiler;
import dev.evalsync.catalog.output.OutputWriter;
import dev.evalsync.schemas.Texts;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;

/**
 * Compiles a catalog and, if it is valid, writes its output.
 *
 * @param clean whether to remove all other files from the output folders
 * @param only the one back end to run, if not all that are on
 * @param validate whether a violation stops the build
 * @param verbose whether to log the time of each pass
 * @param quiet whether to log only problems
 */
public record Build(
    boolean clean, Optional<String> only, boolean validate, boolean verbose, boolean quiet) {
  /** {@code files} counts the files in each output folder, and is empty if nothing was written. */
  public record Outcome(Findings findings, Map<Path, Integer> files) {
    public boolean succeeded() {
      return !files.isEmpty();
    }

    public ObjectNode json() {
      ObjectNode json = findings.json(succeeded());
      ArrayNode output = json.putArray("output");
      files.forEach(
          (folder, count) -> output.addObject().put("dir", folder.toString()).put("files", count));
      return json;
    }
  }

  public Outcome run(Settings settings, Instant now, PrintWriter log) {
    long start = System.nanoTime();
    BiConsumer<String, Duration> progress =
        (pass, took) -> {
          if (verbose) {
            log.printf(Locale.ROOT, "%-14s %5d ms%n", pass, took.toMillis());
          }
        };
    Catalog catalog = CatalogCompiler.compile(settings, now, progress);
    Findings findings = validate ? Findings.of(catalog) : Findings.warningsOf(catalog);
    log.append(findings.text()).flush();
    if (!findings.violations().isEmpty()) {
      log.println(
          Texts.count(findings.violations().size(), "violation") + ". Nothing was written.");
      return new Outcome(findings, Map.of());
    }
    OutputWriter.Result result = new OutputWriter(clean, only).write(catalog, progress);
    log.append(new Findings(0, List.of(), result.templateWarnings()).text()).flush();
    result.notes().forEach(note -> log.println("warning: " + Texts.oneLine(note)));
    if (!quiet) {
      for (Map.Entry<Path, Integer> folder : result.files().entrySet()) {
        int files = folder.getValue();
        log.println(
            "output " + files + (files == 1 ? " file in " : " files in ") + folder.getKey());
      }
      long millis = (System.nanoTime() - start) / 1_000_000;
      log.println("built " + findings.entityCount() + " in " + millis + "ms");
    }
    return new Outcome(findings.withWarnings(result.templateWarnings()), result.files());
  }
}
