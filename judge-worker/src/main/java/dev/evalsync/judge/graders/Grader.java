package dev.evalsync.judge.graders;

import dev.evalsync.judge.targets.Answer;
import dev.evalsync.schemas.rows.Example;

/** Scores an answer. Many threads call one grader. */
public interface Grader {
  /** The name that its results carry. */
  String name();

  /**
   * Scores once, or throws {@link CallFailedException}.
   *
   * @param row the row, which never holds its note
   */
  Grade grade(Example row, Answer answer);
}
