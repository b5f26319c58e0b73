package dev.evalsync.app.runs;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.evalsync.app.cli.DatasetCommand;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.config.JudgeConfig;
import dev.evalsync.config.Scorers;
import dev.evalsync.config.TargetConfig;
import dev.evalsync.formats.Dataset;
import dev.evalsync.judge.graders.Budget;
import dev.evalsync.judge.reports.ReportFormat;
import dev.evalsync.judge.reports.ReportText;
import dev.evalsync.judge.runs.LocalRun;
import dev.evalsync.judge.runs.RunPlan;
import dev.evalsync.judge.runs.RunStore;
import dev.evalsync.judge.stats.RunSubject;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunReport;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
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
      "  evalsync run evals/ --answers answers.jsonl --repetitions 5",
      "  evalsync run research --baseline latest --format junit > report.xml"
    })
public final class RunCommand extends DatasetCommand {
  private static final Set<String> FOR_A_SERVER =
      Set.of("--server", "--format", "--resume", "--config");

  @Spec @Nullable CommandSpec spec;

  @Option(
      names = "--answers",
      paramLabel = "FILE",
      description = "Recorded answers, in place of the target.")
  private @Nullable Path answers;

  @Option(
      names = "--repetitions",
      paramLabel = "N",
      description = "How often to score each row. Default: 2.")
  private @Nullable Integer repetitions;

  @Option(
      names = "--tags",
      paramLabel = "TAG",
      split = ",",
      description = "Only rows with any of these tags.")
  private List<String> tags = new ArrayList<>();

  @Option(names = "--split", paramLabel = "SPLIT", description = "Only rows of this split.")
  private @Nullable String split;

  @Option(
      names = "--baseline",
      paramLabel = "RUN",
      description = "Compare with this run: an id, a JSON report, or latest.")
  private @Nullable String baseline;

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

  @Option(names = "--no-sync", description = "Score the rows as they stand.")
  private boolean noSync;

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
      description = "text, json, junit, markdown or html.")
  private ReportFormat format = ReportFormat.TEXT;

  @Mixin private final RunStoreOption location = new RunStoreOption();

  @Override
  public Integer call() throws IOException, InterruptedException {
    RunReport report = server == null ? runLocally() : runOnServer(server);
    out().println(format.render(report));
    if (report.baseline() != null) {
      ReportText.warnings(report.baseline()).forEach(err()::println);
    }
    return "pass".equals(report.verdict()) ? Exit.FINE : Exit.FINDINGS;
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
    return new RemoteRun(url, environment())
        .finish(given.matchedPositionalValue(0, ""), Optional.ofNullable(resume));
  }

  private RunReport runLocally() throws IOException {
    Config config = readConfig();
    DatasetConfig dataset = dataset(config);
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
    RunPlan plan =
        resume == null
            ? newPlan(dataset, store)
            : checked(store.plan(resume, dataset.name()), store);
    Optional<RunReport> finished = store.report(plan.id());
    if (finished.isPresent()) {
      err().println("Run " + plan.id() + " is already finished; this is its report.");
      return finished.get();
    }
    Optional<TargetConfig> target =
        Optional.ofNullable(plan.answers())
            .map(Path::of)
            .map(TargetConfig::recorded)
            .or(dataset.scoring()::target);
    Dataset read = loader(dataset).read(config.rule(dataset), plan.sync());
    LocalRun run =
        new LocalRun(
            store,
            plan,
            new Scorers(config, err()::println).of(target, dataset.scoring().grading()),
            target.map(TargetConfig::identity).orElse(""),
            dataset.scoring().gate(),
            new RunSubject(null, null, false, null, read.remarks().findingLines()),
            err()::println);
    List<Example> rows = plan.select(read.examples(), err()::println);
    try (ProgressLine progress = new ProgressLine(environment(), rows.size())) {
      return run.finish(rows, limits, progress::add);
    }
  }

  private RunPlan newPlan(DatasetConfig dataset, RunStore store) {
    Instant now = environment().clock().instant();
    return new RunPlan(
        RunPlan.FORMAT,
        Run.newId(now),
        dataset.name(),
        now,
        inRange(
            "--repetitions",
            requireNonNullElse(repetitions, dataset.scoring().repetitions()),
            Run.MAX_REPETITIONS),
        !noSync,
        chosenTags(),
        split,
        answersFile(),
        baselineFile(store, dataset.name()));
  }

  /** A run goes on as it began. Its options may be left out or repeated, but not changed. */
  private RunPlan checked(RunPlan plan, RunStore store) {
    unchanged("--repetitions", repetitions, plan.repetitions());
    unchanged("--tags", tags.isEmpty() ? null : chosenTags(), plan.tags());
    unchanged("--split", split, plan.split());
    unchanged("--answers", answersFile(), plan.answers());
    unchanged("--no-sync", noSync ? true : null, !plan.sync());
    unchanged(
        "--baseline",
        "latest".equals(baseline) && plan.baseline() != null
            ? null
            : baselineFile(store, plan.dataset()),
        plan.baseline());
    return plan;
  }

  private static void unchanged(String option, @Nullable Object given, @Nullable Object saved) {
    if (given != null && !given.equals(saved)) {
      throw new InvalidInputException(
          option
              + " differs from what the run began with. Leave it out, or start a new run without"
              + " --resume.");
    }
  }

  private List<String> chosenTags() {
    return tags.stream().map(String::strip).toList();
  }

  private @Nullable String answersFile() {
    return answers == null
        ? null
        : environment().resolve(answers).toAbsolutePath().normalize().toString();
  }

  private @Nullable String baselineFile(RunStore store, String dataset) {
    return baseline == null
        ? null
        : store
            .locate(baseline, other -> other.dataset().equals(dataset))
            .toAbsolutePath()
            .normalize()
            .toString();
  }

  private static long limit(String option, @Nullable Integer given, long configured) {
    return given == null ? configured : inRange(option, given, Integer.MAX_VALUE);
  }
}
