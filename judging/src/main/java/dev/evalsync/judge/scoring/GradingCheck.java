package dev.evalsync.judge.scoring;

import dev.evalsync.judge.embeddings.MiniLm;
import dev.evalsync.judge.graders.Grader;
import dev.evalsync.judge.graders.Graders;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.SkipCause;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Predicts what a run would do with a row, without asking for an answer. A row must name its
 * grader, unless that is the judge.
 */
public final class GradingCheck {

  private final List<Path> plugins;
  private @Nullable Graders graders;

  public GradingCheck(List<Path> plugins) {
    this.plugins = plugins;
  }

  public boolean wouldSkip(Example row) {
    return skipCause(row).isPresent();
  }

  /** What keeps the row from being scored, apart from missing criteria: messages by rule. */
  public Map<String, String> problems(Example row) {
    Map<String, String> problems = new LinkedHashMap<>();
    if (!row.usesJudge() && grader(row).isEmpty()) {
      problems.put("unknown-grader", graders().unknown(row.grader()));
    } else if (skipCause(row).equals(Optional.of(SkipCause.NO_REFERENCE))) {
      problems.put(
          "no-reference",
          "Its grader, %s, compares with an expected answer, and there is none. Add one, or set its grader to llm_judge."
              .formatted(row.grader()));
    }
    Optional<String> minScore = row.metadataText(Example.MIN_SCORE);
    if (minScore.isPresent() && DefaultGrader.parseMinScore(minScore.get()).isEmpty()) {
      String found = "Its min_score is " + Texts.shorten(minScore.get(), 40) + ".";
      problems.put("bad-min-score", found + " Write a number from 0 to 1, such as 0.8.");
    }
    return problems;
  }

  private Optional<SkipCause> skipCause(Example row) {
    return grader(row).map(grader -> grader.wouldSkip(row.withoutNote())).orElseGet(row::wouldSkip);
  }

  private Optional<Grader> grader(Example row) {
    return row.usesJudge() ? Optional.empty() : graders().named(row.grader());
  }

  /** Nothing is embedded here, so a configured embedding server and its key are not needed. */
  private Graders graders() {
    if (graders == null) {
      graders = new Graders(new MiniLm(), plugins);
    }
    return graders;
  }
}
