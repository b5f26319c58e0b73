package dev.evalsync.schemas.runs;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.SkipCause;
import org.jspecify.annotations.Nullable;

/**
 * One repetition of one row.
 *
 * @param cause why there is no score, for a skip or an error
 * @param judge the grader that gave it, such as {@code local} or {@code openai:MODEL}
 * @param answer what the target replied, shortened if it was very long
 */
public record Result(
    Outcome outcome,
    @Nullable Double score,
    String reason,
    @Nullable String cause,
    String judge,
    @Nullable String answer) {
  // All repetitions of a row must fit in one Kafka record.
  private static final int MAX_TEXT = 20_000;

  public Result {
    reason = Texts.shorten(reason, MAX_TEXT);
    answer = answer == null ? null : Texts.shorten(answer, MAX_TEXT);
  }

  public static Result scored(
      double score, double minScore, String reason, String judge, String answer) {
    return new Result(
        score >= minScore ? Outcome.PASSED : Outcome.FAILED, score, reason, null, judge, answer);
  }

  public static Result skipped(SkipCause cause, String judge, @Nullable String answer) {
    return new Result(Outcome.SKIPPED, null, cause.explanation(), cause.label(), judge, answer);
  }

  public static Result errored(String cause, String reason, String judge, @Nullable String answer) {
    return new Result(Outcome.ERRORED, null, reason, cause, judge, answer);
  }
}
