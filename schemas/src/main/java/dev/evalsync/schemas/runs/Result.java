package dev.evalsync.schemas.runs;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.EmptyIfAbsent;
import dev.evalsync.schemas.rows.SkipCause;
import java.util.List;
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
    @Nullable String answer,
    @JsonUnwrapped Evidence evidence,
    @EmptyIfAbsent @JsonInclude(JsonInclude.Include.NON_EMPTY) List<CheckResult> checks) {
  /**
   * The most of an answer or a reason that is kept. All repetitions of a row must fit in one Kafka
   * record.
   */
  public static final int MAX_TEXT = 20_000;

  public Result {
    reason = Texts.shorten(reason, MAX_TEXT);
    if (answer != null && answer.length() > MAX_TEXT) {
      answer = Texts.shorten(answer, MAX_TEXT);
      evidence = evidence.toBuilder().shortenedIf(true, "answer").build();
    }
  }

  /** A result with no evidence and no checks. */
  public Result(
      Outcome outcome,
      @Nullable Double score,
      String reason,
      @Nullable String cause,
      String judge,
      @Nullable String answer) {
    this(outcome, score, reason, cause, judge, answer, Evidence.NONE, List.of());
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

  /** The result with no more than this many characters of evidence. */
  public Result within(int characters) {
    return new Result(
        outcome, score, reason, cause, judge, answer, evidence.within(characters), checks);
  }

  /** The result with this evidence added to its own. */
  public Result with(Evidence more) {
    return new Result(
        outcome,
        score,
        reason,
        cause,
        judge,
        answer,
        evidence.toBuilder().add(more).build(),
        checks);
  }

  /** The result of the same answer, as its checks have left it. */
  public Result with(
      Outcome after,
      @Nullable Double newScore,
      String why,
      @Nullable String newCause,
      List<CheckResult> results) {
    return new Result(after, newScore, why, newCause, judge, answer, evidence, results);
  }
}
