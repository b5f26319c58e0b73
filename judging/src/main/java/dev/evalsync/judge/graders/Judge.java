package dev.evalsync.judge.graders;

import dev.evalsync.judge.targets.Answer;
import dev.evalsync.schemas.rows.Example;

/** The grader that reads criteria. It may cost money, so it also gets a cache and a budget. */
public interface Judge {
  /** The name that its results carry. */
  String name();

  /** A text that differs whenever the judge's configuration does. */
  String identity();

  /**
   * Scores once, or throws {@link CallFailedException}. Many threads call this.
   *
   * @param row the row, which never holds its note
   * @param repetition counts from 0; no two share a cached verdict
   */
  Grade grade(Example row, Answer answer, int repetition, VerdictCache cache, Spending spending);
}
