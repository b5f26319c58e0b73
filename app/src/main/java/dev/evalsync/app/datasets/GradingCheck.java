package dev.evalsync.app.datasets;

import dev.evalsync.judge.embeddings.MiniLm;
import dev.evalsync.judge.graders.Grader;
import dev.evalsync.judge.graders.Graders;
import dev.evalsync.judge.scoring.DefaultGrader;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.SkipCause;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What {@code run} would make of a row before it asks for an answer. */
final class GradingCheck {
  /** Something that keeps the row from being scored, other than missing criteria. */
  record Fault(String rule, String message) {}

  record Outcome(boolean skipped, List<Fault> faults) {}

  private final List<Path> plugins;
  private @Nullable Graders graders;

  GradingCheck(List<Path> plugins) {
    this.plugins = plugins;
  }

  /** The row must name its grader, unless that is the judge. */
  Outcome of(Example row) {
    List<Fault> faults = new ArrayList<>();
    Optional<Grader> grader = row.usesJudge() ? Optional.empty() : graders().named(row.grader());
    Optional<SkipCause> skip =
        grader.isPresent() ? grader.get().wouldSkip(row.withoutNote()) : row.wouldSkip();
    if (grader.isEmpty() && !row.usesJudge()) {
      faults.add(new Fault("unknown-grader", graders().unknown(row.grader())));
    } else if (skip.equals(Optional.of(SkipCause.NO_REFERENCE))) {
      faults.add(
          new Fault(
              "no-reference",
              "Its grader, "
                  + row.grader()
                  + ", compares with an expected answer, and there is none. Add one, or set its"
                  + " grader to llm_judge."));
    }
    row.metadataText(Example.MIN_SCORE)
        .filter(score -> DefaultGrader.parseMinScore(score).isEmpty())
        .ifPresent(
            score ->
                faults.add(
                    new Fault(
                        "bad-min-score",
                        "Its min_score is "
                            + Texts.shorten(score, 40)
                            + ". Write a number from 0 to 1, such as 0.8.")));
    return new Outcome(skip.isPresent(), faults);
  }

  /** Nothing is embedded here, so a configured embedding server and its key are not needed. */
  private Graders graders() {
    if (graders == null) {
      graders = new Graders(new MiniLm(), plugins);
    }
    return graders;
  }
}
