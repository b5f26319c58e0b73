package dev.evalsync.app.datasets;

import dev.evalsync.app.cli.ErrorHandler;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.app.cli.ScoringCommand;
import dev.evalsync.catalog.Findings;
import dev.evalsync.catalog.config.CatalogConfig;
import dev.evalsync.catalog.model.Violation;
import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.config.DatasetLoader;
import dev.evalsync.config.FilesSource;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.Remarks;
import dev.evalsync.judge.scoring.GradingCheck;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.sync.NoteLint;
import dev.evalsync.sync.SyncRule;
import dev.evalsync.sync.pass.CheckReport;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "check",
    description =
        "Count the rows that a judge would skip, and list drift and misleading notes. Changes"
            + " nothing.",
    footer = {"", "Example:", "  evalsync check evals/ --strict"})
public final class CheckCommand extends ScoringCommand {
  enum Format {
    TEXT,
    JSON,
    GITHUB
  }

  @Option(names = "--strict", description = "Also fail on warnings.")
  private boolean strict;

  @Option(names = "--format", paramLabel = "FORMAT", description = "text, json or github.")
  private Format format = Format.TEXT;

  @Override
  public Integer call() {
    Config config = readConfig();
    notes().forEach(err()::println);
    List<DatasetConfig> datasets = datasets(config);
    return datasets.size() == 1 ? annotated(config, datasets.get(0)) : checkAll(config, datasets);
  }

  /** A dataset that can't be read does not keep the others from being checked. */
  private int checkAll(Config config, List<DatasetConfig> datasets) {
    int exit = Exit.FINE;
    for (DatasetConfig dataset : datasets) {
      boolean first = dataset.equals(datasets.get(0));
      out()
          .print(
              format == Format.JSON
                  ? (first ? "{\"datasets\":[" : ",")
                  : (first ? "" : "\n") + "Dataset " + dataset.name() + "\n");
      out().flush();
      try {
        exit = Math.max(exit, annotated(config, dataset));
      } catch (InvalidInputException | CannotFinishException e) {
        exit = Math.max(exit, ErrorHandler.explain(e, err()));
        out()
            .println(
                format == Format.JSON
                    ? Json.write(
                        Json.object()
                            .put("dataset", dataset.name())
                            .put("passed", false)
                            .put("error", e.getMessage()))
                    : "It could not be checked.");
      }
    }
    if (format == Format.JSON) {
      out().println("]}");
    }
    return exit;
  }

  private int annotated(Config config, DatasetConfig dataset) {
    try {
      return check(config, dataset);
    } catch (InvalidDatasetException e) {
      if (format == Format.GITHUB) {
        GitHubAnnotations annotations = new GitHubAnnotations(environment());
        e.problems()
            .forEach(
                problem -> annotations.print(true, problem.at(), "unreadable", problem.message()));
      }
      throw e;
    }
  }

  private int check(Config config, DatasetConfig dataset) {
    SyncRule rule = config.rule(dataset);
    AtomicInteger mayNeedLlm = new AtomicInteger();
    GradingCheck grading = new GradingCheck(config.judge().plugins(), dataset.scoring().grading());
    CheckReport report =
        new CheckReport(
            rule, new NoteLint(config.failureModes()), grading::wouldSkip, grading::problems);
    DatasetLoader.Scanned scanned =
        loader(dataset)
            .forEachRow(
                row -> {
                  report.add(row.example(), row.at().file(), row.at().line());
                  if (config.judge().isLocal()
                      && grading.mayNeedLlm(rule.apply(row.example()).example())) {
                    mayNeedLlm.incrementAndGet();
                  }
                });
    report.finish(scanned.history());
    for (Remarks.Finding found : scanned.remarks().findings()) {
      report.add(
          new CheckReport.Finding(
              found.id(),
              found.at().file(),
              Math.max(1, found.at().line()),
              found.rule(),
              found.message(),
              false));
    }

    if (dataset.source().orElse(null) instanceof FilesSource files) {
      List<Violation> violations =
          CatalogConfig.find(config.root(), environment().variables())
              .map(
                  catalog -> Findings.violationsUnder(files.path(), catalog, environment().clock()))
              .orElse(List.of());
      for (Violation found : violations) {
        report.add(
            new CheckReport.Finding(
                found.entity(),
                found.file(),
                Math.max(1, found.line()),
                "catalog-" + found.rule(),
                found.message(),
                true));
      }
    }

    CheckOutput output =
        new CheckOutput(report, scanned.remarks().uses(), mayNeedLlm.get(), strict, environment());
    switch (format) {
      case TEXT -> output.text();
      case JSON -> output.json(dataset.name());
      case GITHUB -> output.github();
    }
    return report.passes(strict) ? Exit.FINE : Exit.FINDINGS;
  }
}
