package dev.evalsync.app.runs;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.app.cli.DatasetCommand;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.app.cli.TextOrJson;
import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.config.JudgeConfig;
import dev.evalsync.config.Scorers;
import dev.evalsync.judge.calibration.Calibration;
import dev.evalsync.judge.calibration.LabelledAnswer;
import dev.evalsync.judge.reports.CalibrationText;
import dev.evalsync.judge.scoring.CallPool;
import dev.evalsync.judge.scoring.DefaultGrader;
import dev.evalsync.judge.scoring.Scorer;
import dev.evalsync.judge.scoring.ScoringContext;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.Counts;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "calibrate",
    description =
        "Try the judge on labelled answers: rows that also hold \"answer\" and a \"label\" of true"
            + " or false.",
    footer = {"", "Example:", "  evalsync calibrate labelled.jsonl --min-agreement 0.8"})
public final class CalibrateCommand extends DatasetCommand {

  @Option(
      names = "--min-agreement",
      paramLabel = "SHARE",
      description = "Exit with 1 if the agreement is below this.")
  private double minAgreement;

  @Option(names = "--concurrency", paramLabel = "N", description = "Calls in flight. Default: 16.")
  private @Nullable Integer concurrency;

  @Option(names = "--format", paramLabel = "FORMAT", description = "text or json.")
  private TextOrJson format = TextOrJson.TEXT;

  @Override
  public Integer call() {
    if (!(minAgreement >= 0 && minAgreement <= 1)) {
      throw new InvalidInputException("--min-agreement must be from 0 to 1, such as 0.8.");
    }
    Config config = readConfig();
    DatasetConfig dataset = dataset(config);
    List<Example> labels = loader(dataset).readSynced(config.rule());
    List<LabelledAnswer> rows = LabelledAnswer.all(labels);
    if (rows.size() < labels.size()) {
      err()
          .println(
              "The %s are about %s. Each answer counts once, with its last label."
                  .formatted(
                      Texts.count(labels.size(), "label"), Texts.count(rows.size(), "answer")));
    }
    Scorer scorer = new Scorers(config, err()::println).of(Optional.empty(), DefaultGrader.DEFAULT);
    Calibration found;
    try (CallPool calls =
            new CallPool(
                inRange(
                    "--concurrency",
                    requireNonNullElse(concurrency, config.judge().concurrency()),
                    JudgeConfig.MAX_CONCURRENCY));
        ProgressLine progress = new ProgressLine(environment(), rows.size())) {
      found =
          Calibration.measure(
              rows,
              scorer,
              ScoringContext.plain(),
              calls,
              result -> progress.add(Counts.of(result.outcome())));
    }
    out().println(format == TextOrJson.JSON ? RecordJson.string(found) : CalibrationText.of(found));
    return found.agreement() >= minAgreement ? Exit.FINE : Exit.FINDINGS;
  }
}
