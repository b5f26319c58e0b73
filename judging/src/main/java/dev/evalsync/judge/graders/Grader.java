package dev.evalsync.judge.graders;

import dev.evalsync.judge.targets.Answer;
import dev.evalsync.schemas.PublicApi;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.SkipCause;
import java.util.Optional;

/**
 * Scores an answer. To add one, implement this in a public class with a constructor that takes
 * nothing, and list it in {@code META-INF/services/dev.evalsync.judge.graders.Grader}. Many threads
 * call one instance. Whatever it throws makes that result errored, and the run goes on.
 */
@PublicApi
public interface Grader {
  /** What a row or a dataset writes as its {@code grader}; results carry it too. */
  String name();

  /**
   * Scores once, from 0 to 1.
   *
   * @param row the row, which never holds its note
   */
  Grade grade(Example row, Answer answer);

  /** The score at which a result passes, unless the row or the dataset sets {@code min_score}. */
  default double minScore() {
    return 0.5;
  }

  /** Why the row lacks what this grader needs. The target is not asked about such a row. */
  default Optional<SkipCause> wouldSkip(Example row) {
    return row.hasReference() ? Optional.empty() : Optional.of(SkipCause.NO_REFERENCE);
  }
}
