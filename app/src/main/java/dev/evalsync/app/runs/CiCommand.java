package dev.evalsync.app.runs;

import static java.util.Objects.requireNonNull;

import dev.evalsync.app.cli.DatasetCommand;
import dev.evalsync.app.cli.ErrorHandler;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.ingest.hosts.GitHost;
import dev.evalsync.judge.reports.ReportFormat;
import dev.evalsync.judge.reports.ReportSet;
import dev.evalsync.judge.runs.LocalRun;
import dev.evalsync.judge.runs.RunPlan;
import dev.evalsync.judge.runs.RunStore;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Escape;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.runs.RunReport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "ci",
    description =
        "Run the checkout against the main branch's last good run, and comment on the pull"
            + " request.",
    footer = {
      "",
      "Examples:",
      "  evalsync ci --max-regressions 0",
      "  evalsync ci research --main"
    })
public final class CiCommand extends DatasetCommand {
  private static final Path USUAL_DIR = Path.of(".evalsync", "ci");
  private static final String NO_BASELINE =
      "There is no baseline yet, so nothing was compared. The main branch's next run that passes"
          + " becomes the baseline.";
  private static final Map<String, ReportFormat> REPORTS =
      Map.of(
          "junit.xml",
          ReportFormat.JUNIT,
          "report.md",
          ReportFormat.MARKDOWN,
          "report.html",
          ReportFormat.HTML,
          "report.json",
          ReportFormat.JSON);

  @Spec @Nullable CommandSpec spec;

  @Option(
      names = "--dir",
      paramLabel = "DIR",
      description = "Where the reports go, and the baselines are kept. Default: .evalsync/ci.")
  private Path dir = USUAL_DIR;

  @Option(
      names = "--max-regressions",
      paramLabel = "N",
      description = "In place of the gate's max_regressions.")
  private @Nullable Integer maxRegressions;

  @Option(names = "--target", paramLabel = "NAME", description = "One of the configured targets.")
  private @Nullable String target;

  @Option(
      names = "--main",
      description = "This is the main branch. On GitHub and GitLab that is known.")
  private boolean main;

  @Option(
      names = "--new-baseline",
      description = "On the main branch: compare with nothing, to accept what has changed.")
  private boolean newBaseline;

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "Of standard output, as for run.")
  private ReportFormat format = ReportFormat.TEXT;

  @Mixin private final RunStoreOption location = new RunStoreOption();

  private int exit = Exit.FINE;
  private boolean baselineChanged;

  @Override
  public Integer call() throws IOException, InterruptedException {
    CiJob job = CiJob.of(environment());
    main |= job.onMain();
    if (newBaseline && !main) {
      throw new InvalidInputException(
          "--new-baseline is for the main branch. Run it there, or add --main.");
    }
    if (maxRegressions != null && maxRegressions < 0) {
      throw new InvalidInputException("--max-regressions must be 0 or more.");
    }
    Path folder = environment().resolve(dir).toAbsolutePath();
    Files.createDirectories(folder.resolve("baselines"));
    if (dir.equals(USUAL_DIR)) {
      // A baseline that was committed by accident would be restored by every checkout.
      Files.writeString(folder.resolve(".gitignore"), "*\n");
    }
    ReportSet reports = ReportSet.ofDatasets(runAll(folder));
    for (Map.Entry<String, ReportFormat> file : REPORTS.entrySet()) {
      OutputOption.write(reports, file.getValue(), folder.resolve(file.getKey()));
    }
    format.write(reports, out());
    String markdown = Files.readString(folder.resolve("report.md"));
    Optional<String> unsent =
        job.request()
            .flatMap(
                request ->
                    comment(
                        request,
                        markdown + job.link().map(link -> "\n[The job](" + link + ")").orElse("")));
    unsent.ifPresent(err()::println);
    append(
        job.summary(), markdown + unsent.map(why -> "\n" + Escape.markdown(why) + "\n").orElse(""));
    append(job.outputs(), "baseline-changed=" + baselineChanged + "\n");
    return exit;
  }

  private static void append(Optional<Path> file, String text) throws IOException {
    if (file.isPresent()) {
      Files.writeString(file.get(), text, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    }
  }

  /** What can't be run is reported too, or the comment would go on showing an earlier verdict. */
  private List<ReportSet> runAll(Path folder) throws IOException, InterruptedException {
    Config config;
    List<DatasetConfig> datasets;
    try {
      config = readConfig();
      datasets = datasets(config);
    } catch (InvalidInputException e) {
      return List.of(failure(pathGiven(), e));
    }
    List<ReportSet> each = new ArrayList<>();
    for (DatasetConfig dataset : datasets) {
      try {
        each.add(
            ReportSet.of(
                run(
                    config,
                    dataset,
                    folder
                        .resolve("baselines")
                        .resolve(
                            dataset.name() + (target == null ? "" : "+" + target) + ".json"))));
      } catch (InvalidInputException | CannotFinishException e) {
        each.add(failure(dataset.name(), e));
      }
    }
    return each;
  }

  private ReportSet failure(String dataset, RuntimeException e) {
    exit = Math.max(exit, ErrorHandler.explain(e, err()));
    return ReportSet.of(new ReportSet.Failure(dataset, String.valueOf(e.getMessage())));
  }

  private RunReport run(Config config, DatasetConfig named, Path baseline)
      throws IOException, InterruptedException {
    DatasetConfig dataset = Config.inCheckout(named, environment().folder());
    if (maxRegressions != null) {
      dataset = dataset.withGate(dataset.scoring().gate().withMaxRegressions(maxRegressions));
    }
    boolean compared = !newBaseline && Files.exists(baseline);
    List<String> notes =
        new ArrayList<>(config.noteOn(dataset, environment().folder()).stream().toList());
    if (!compared) {
      notes.add(
          newBaseline ? "A new baseline was asked for, so nothing was compared." : NO_BASELINE);
    }
    Optional<Checkout> checkout = Checkout.of(configFile().resolveSibling("."));
    RunStore store = location.open(environment());
    List<RunPlan> plans =
        PlanOptions.of(target, compared ? baseline : null)
            .plans(
                config,
                dataset,
                store,
                environment().clock().instant(),
                checkout.map(Checkout::commit).orElse(null));
    LocalRun.Limits limits =
        new LocalRun.Limits(config.judge().concurrency(), dataset.scoring().budget(), true);
    RunReport report =
        new DatasetRuns(config, dataset, store, limits, checkout, notes, environment())
            .finish(plans)
            .get(0);
    if (!"pass".equals(report.verdict())) {
      exit = Math.max(exit, Exit.FINDINGS);
    } else if (main) {
      OutputOption.write(ReportSet.of(report), ReportFormat.JSON, baseline);
      baselineChanged = true;
    }
    return report;
  }

  /**
   * Returns why there is no comment. A fork's job may not write one, which is no reason to fail it.
   */
  private Optional<String> comment(CiJob.Request request, String markdown) {
    String key = "ci/" + pathGiven() + (target == null ? "" : "/" + target);
    try {
      GitHost.of(request.host().get())
          .requests()
          .orElseThrow()
          .keepComment(request.number(), key, markdown);
      return Optional.empty();
    } catch (InvalidInputException | CannotFinishException e) {
      return Optional.of(
          "The request's comment was not written, so any that it has is out of date. "
              + e.getMessage());
    }
  }

  private String pathGiven() {
    return requireNonNull(spec)
        .commandLine()
        .getParseResult()
        .matchedPositionalValue(0, "evalsync.yml");
  }
}
