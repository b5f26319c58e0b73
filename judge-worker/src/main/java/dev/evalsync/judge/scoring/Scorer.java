package dev.evalsync.judge.scoring;

import dev.evalsync.judge.graders.Grade;
import dev.evalsync.judge.graders.Grader;
import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.judge.targets.Target;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.SkipCause;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Labels;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Answers and scores the rows of one dataset. Every repetition ends with a result. */
public record Scorer(Optional<Target> target, Grader judge) {
  private static final double DEFAULT_MIN_SCORE = 0.5;

  /** Scores all repetitions side by side on {@code calls}, whose size is the concurrency. */
  public CompletableFuture<RowResults> score(
      Example example,
      int repetitions,
      @Nullable Counts baseline,
      Patience patience,
      Executor calls) {
    Example row = example.withoutNote();
    List<CompletableFuture<Result>> results =
        IntStream.range(0, repetitions)
            .mapToObj(
                repetition ->
                    CompletableFuture.supplyAsync(() -> score(row, repetition, patience), calls))
            .toList();
    return CompletableFuture.allOf(results.toArray(CompletableFuture<?>[]::new))
        .thenApply(
            done ->
                new RowResults(
                    row.id(),
                    row.fingerprint(),
                    Labels.of(row),
                    results.stream().map(CompletableFuture::join).toList(),
                    baseline));
  }

  private Result score(Example row, int repetition, Patience patience) {
    Optional<SkipCause> lacking = row.wouldSkip();
    if (lacking.isPresent() || target.isEmpty()) {
      return Result.skipped(lacking.orElse(SkipCause.NO_TARGET), judge.name(), null);
    }
    if (!row.usesJudge()) {
      return Result.errored(
          "unknown_grader",
          "There is no grader called \"" + row.grader() + "\".",
          judge.name(),
          null);
    }
    try {
      return patience
          .call(() -> target.get().answer(row.id(), row.inputs(), repetition))
          .map(answer -> grade(row, answer, patience))
          .orElseGet(() -> Result.skipped(SkipCause.NO_ANSWER, judge.name(), null));
    } catch (CallFailedException e) {
      return Result.errored(
          e.causeLabel(), "The target failed. " + e.getMessage(), judge.name(), null);
    }
  }

  private Result grade(Example row, Answer answer, Patience patience) {
    try {
      Grade grade = patience.call(() -> judge.grade(row, answer));
      if (grade instanceof Grade.Scored scored) {
        double minScore = row.metadata().path(Example.MIN_SCORE).asDouble(DEFAULT_MIN_SCORE);
        return Result.scored(
            scored.score(), minScore, scored.reason(), judge.name(), answer.text());
      }
      return Result.skipped(((Grade.Skipped) grade).cause(), judge.name(), answer.text());
    } catch (CallFailedException e) {
      return Result.errored(e.causeLabel(), e.getMessage(), judge.name(), answer.text());
    }
  }
}
