package dev.evalsync.app.runs;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.app.cli.CommonOptions;
import dev.evalsync.app.cli.DatasetOptions;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.app.config.Config;
import dev.evalsync.app.config.DatasetConfig;
import dev.evalsync.app.config.JudgeConfig;
import dev.evalsync.app.config.ScoringConfig;
import dev.evalsync.app.config.TargetConfig;
import dev.evalsync.app.datasets.DatasetCommands;
import dev.evalsync.judge.scoring.LocalRun;
import dev.evalsync.judge.stats.Reports;
import dev.evalsync.judge.targets.RecordedTarget;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Records;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.Verdict;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "run",
    sortOptions = false,
    description = "Sync in memory, then answer, score and gate every row.",
    footer = {"", "Example:", "  evalsync run evals/ --answers answers.jsonl --repetitions 5"})
final class RunCommand implements Callable<Integer> {
  enum Format {
    TEXT,
    JSON
  }

  private final Environment environment;

  @Mixin private final DatasetOptions datasetOptions = new DatasetOptions();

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

  @Option(names = "--concurrency", paramLabel = "N", description = "Calls in flight. Default: 16.")
  private @Nullable Integer concurrency;

  @Option(names = "--no-sync", description = "Score the rows as they stand.")
  private boolean noSync;

  @Option(names = "--format", paramLabel = "FORMAT", description = "text or json.")
  private Format format = Format.TEXT;

  @Mixin private final CommonOptions common = new CommonOptions();

  RunCommand(Environment environment) {
    this.environment = environment;
  }

  @Override
  public Integer call() {
    Config config = common.config(environment);
    DatasetConfig dataset = datasetOptions.select(config, environment);
    ScoringConfig scoring = dataset.scoring();
    int times =
        inRange(
            "--repetitions",
            requireNonNullElse(repetitions, scoring.repetitions()),
            Run.MAX_REPETITIONS);
    int calls =
        inRange(
            "--concurrency",
            requireNonNullElse(concurrency, config.judge().concurrency()),
            JudgeConfig.MAX_CONCURRENCY);
    List<Example> rows = DatasetCommands.examples(config, dataset, !noSync, environment);
    Optional<TargetConfig> target =
        Optional.ofNullable(answers)
            .<TargetConfig>map(file -> http -> new RecordedTarget(environment.resolve(file)))
            .or(scoring::target);

    Instant now = environment.clock().instant();
    Run run =
        new Run(
            Run.newId(now),
            dataset.name(),
            Run.Scope.FULL,
            new Origin(Source.FILES, null, null, now),
            rows.size(),
            times);
    List<RowResults> results =
        LocalRun.score(rows, new Scorers(config.judge()).of(target, tokens -> {}), times, calls);
    Verdict verdict = scoring.gate().check(results.stream());
    RunReport report = Reports.of(run, results, Optional.of(verdict));
    environment
        .out()
        .println(format == Format.JSON ? Records.string(report) : TextReport.of(report));
    return verdict.passed() ? Exit.FINE : Exit.FINDINGS;
  }

  private static int inRange(String option, int value, int max) {
    if (value < 1 || value > max) {
      throw new InvalidInputException(option + " must be from 1 to " + max + ".");
    }
    return value;
  }
}
