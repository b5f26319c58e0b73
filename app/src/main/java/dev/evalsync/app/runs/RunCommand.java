package dev.evalsync.app.runs;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.evalsync.app.cli.ErrorHandler;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.app.cli.ScoringCommand;
import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.config.DatasetLoader;
import dev.evalsync.config.FilesSource;
import dev.evalsync.config.JudgeConfig;
import dev.evalsync.judge.graders.Budget;
import dev.evalsync.judge.reports.ComparisonReport;
import dev.evalsync.judge.reports.ReportFormat;
import dev.evalsync.judge.reports.ReportSet;
import dev.evalsync.judge.reports.ReportText;
import dev.evalsync.judge.runs.LocalRun;
import dev.evalsync.judge.runs.RunPlan;
import dev.evalsync.judge.runs.RunStore;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.RunRequest;
import dev.evalsync.schemas.runs.Stop;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "run",
    description = "Sync in memory, then answer, score and gate every row.",
    footer = {
      "",
      "Examples:",
      "  evalsync run evals/ --output report.html",
      "  evalsync run --id refund-window --repetitions 5",
      "  evalsync run --target old,new",
      "  evalsync run research --baseline latest --output junit.xml"
    })
public final class RunCommand extends ScoringCommand {
  private static final Set<String> FOR_A_SERVER =
      Set.of(
          "--server", "--format", "--output", "--resume", "--config", "--id", "--tags", "--name");

  @Spec @Nullable CommandSpec spec;

  @Mixin private final PlanOptions options = new PlanOptions();

  @Option(
      names = "--resume",
      paramLabel = "RUN",
      description = "Go on with a stopped run: an id, or latest.")
  private @Nullable String resume;

  @Option(names = "--concurrency", paramLabel = "N", description = "Calls in flight. Default: 16.")
  private @Nullable Integer concurrency;

  @Option(
      names = "--max-calls",
      paramLabel = "N",
      description = "Stop after this many calls to the judge.")
  private @Nullable Integer maxCalls;

  @Option(
      names = "--max-tokens",
      paramLabel = "N",
      description = "Stop once the judge has used this many tokens.")
  private @Nullable Integer maxTokens;

  @Option(names = "--no-cache", description = "Neither read nor keep cached verdicts.")
  private boolean noCache;

  @Option(
      names = "--server",
      paramLabel = "URL",
      description = "Have this service do the run; PATH is its dataset's name.")
  private @Nullable URI server;

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "text, json, junit, markdown, html or csv.")
  private ReportFormat format = ReportFormat.TEXT;

  @Mixin private final RunStoreOption location = new RunStoreOption();

  @Mixin private final OutputOption output = new OutputOption();

  private int exit = Exit.FINE;

  @Override
  public Integer call() throws IOException, InterruptedException {
    output.check(environment(), EnumSet.allOf(ReportFormat.class));
    ReportSet reports = server == null ? runLocally() : ReportSet.of(runOnServer(server));
    if (reports.runs().stream()
        .flatMap(report -> report.gate().stream())
        .anyMatch(check -> check.name().equals(Stop.BUDGET))) {
      exit = Exit.COULD_NOT_FINISH;
    }
    output.print(reports, format, environment());
    Stream.concat(
            reports.runs().stream().flatMap(report -> Stream.ofNullable(report.baseline())),
            reports.comparisons().stream().map(ComparisonReport::comparison))
        .flatMap(comparison -> ReportText.warnings(comparison).stream())
        .forEach(err()::println);
    boolean passed = reports.runs().stream().allMatch(report -> "pass".equals(report.verdict()));
    return Math.max(Math.max(exit, requireCompleteOutput()), passed ? Exit.FINE : Exit.FINDINGS);
  }

  private RunReport runOnServer(URI url) throws InterruptedException {
    CommandLine.ParseResult given = requireNonNull(spec).commandLine().getParseResult();
    for (CommandLine.Model.OptionSpec option : given.matchedOptions()) {
      if (!FOR_A_SERVER.contains(option.longestName())) {
        throw new InvalidInputException(
            option.longestName()
                + " can't go with --server: the service's own configuration decides.");
      }
    }
    if (!given.hasMatchedPositional(0)) {
      throw new InvalidInputException(
          "Say which of the service's datasets to run: evalsync run NAME --server URL.");
    }
    RunRequest request = options.request();
    if (resume != null && !request.equals(RunRequest.ALL_ROWS)) {
      throw new InvalidInputException(
          "--resume waits for a run as it began, so it can't go with --id, --tags or --name.");
    }
    return new RemoteRun(url, environment())
        .finish(given.matchedPositionalValue(0, ""), request, Optional.ofNullable(resume));
  }

  /** A dataset that can't be run does not keep the others from running. */
  private ReportSet runLocally() throws IOException, InterruptedException {
    Config config = readConfig();
    List<DatasetConfig> datasets =
        resume != null || options.needOneDataset() ? List.of(dataset(config)) : datasets(config);
    Optional<Checkout> checkout = Checkout.of(configFile().resolveSibling("."));
    List<String> notes = new ArrayList<>(notes());
    List<ReportSet> each = new ArrayList<>();
    for (DatasetConfig dataset : withTaggedRows(datasets, notes)) {
      try {
        each.add(ReportSet.ofTargets(run(config, dataset, checkout, notes)));
      } catch (InvalidInputException | CannotFinishException e) {
        if (datasets.size() == 1) {
          throw e;
        }
        exit = Math.max(exit, ErrorHandler.explain(e, err()));
        each.add(
            ReportSet.of(new ReportSet.Failure(dataset.name(), String.valueOf(e.getMessage()))));
      }
    }
    return ReportSet.ofDatasets(each);
  }

  /**
   * Tags that select rows in some of the datasets leave the others out. If they select none, every
   * gate fails.
   */
  private List<DatasetConfig> withTaggedRows(List<DatasetConfig> datasets, List<String> notes) {
    Map<Boolean, List<DatasetConfig>> selected =
        datasets.stream()
            .collect(
                Collectors.partitioningBy(dataset -> datasets.size() == 1 || maySelect(dataset)));
    List<DatasetConfig> some = requireNonNull(selected.get(true));
    if (some.isEmpty()) {
      return datasets;
    }
    requireNonNull(selected.get(false))
        .forEach(
            dataset ->
                notes.add(
                    "Dataset " + dataset.name() + " has no row with the tags, and was not run."));
    return some;
  }

  private boolean maySelect(DatasetConfig dataset) {
    List<String> tags = options.tags(dataset);
    try {
      return tags.isEmpty()
          || new DatasetLoader(dataset, notice -> {})
              .read().examples().stream().anyMatch(row -> !Collections.disjoint(tags, row.tags()));
    } catch (InvalidInputException | CannotFinishException reportedByItsRun) {
      return true;
    }
  }

  private List<RunReport> run(
      Config config, DatasetConfig dataset, Optional<Checkout> checkout, List<String> notes)
      throws IOException {
    if (dataset.source().orElse(null) instanceof FilesSource files) {
      output.checkApartFrom(files.path(), environment());
    }
    Budget configured = dataset.scoring().budget();
    LocalRun.Limits limits =
        new LocalRun.Limits(
            inRange(
                "--concurrency",
                requireNonNullElse(concurrency, config.judge().concurrency()),
                JudgeConfig.MAX_CONCURRENCY),
            new Budget(
                limit("--max-calls", maxCalls, configured.maxCalls()),
                limit("--max-tokens", maxTokens, configured.maxTokens())),
            !noCache);
    RunStore store = location.open(environment());
    List<RunPlan> plans =
        resume == null
            ? options.plans(
                config,
                dataset,
                store,
                environment().clock().instant(),
                checkout.map(Checkout::commit).orElse(null))
            : options.resumed(store.plan(resume, dataset.name()), store);
    return new DatasetRuns(
            config,
            dataset,
            store,
            limits,
            checkout,
            Stream.concat(notes.stream(), config.noteOn(dataset, environment().folder()).stream())
                .toList(),
            environment())
        .finish(plans);
  }

  private static long limit(String option, @Nullable Integer given, long configured) {
    return given == null ? configured : inRange(option, given, Integer.MAX_VALUE);
  }
}
