package dev.evalsync.judge.scoring;

import static java.util.Objects.requireNonNull;

import dev.evalsync.judge.checks.CheckRun;
import dev.evalsync.judge.graders.ChecksAlone;
import dev.evalsync.judge.graders.Choices;
import dev.evalsync.judge.graders.Grade;
import dev.evalsync.judge.graders.Grader;
import dev.evalsync.judge.graders.Graders;
import dev.evalsync.judge.graders.Judge;
import dev.evalsync.judge.graders.LocalJudge;
import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.judge.targets.Reply;
import dev.evalsync.judge.targets.TargetCaller;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.DataUrls;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Check;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.SkipCause;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Evidence;
import dev.evalsync.schemas.runs.Facets;
import dev.evalsync.schemas.runs.Question;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Answers and scores the rows of one dataset. Every repetition ends with a result. */
public record Scorer(
    Optional<TargetCaller> target, Judge judge, Graders graders, DefaultGrader grading) {

  // The characters of evidence that are kept. All results of a row must fit in one Kafka record.
  private static final int EVIDENCE_A_RESULT = 64_000;
  private static final int EVIDENCE_A_ROW = 640_000;

  /** Scores all repetitions side by side on {@code calls}, whose size is the concurrency. */
  public CompletableFuture<RowResults> score(
      Example example,
      int repetitions,
      @Nullable Counts baseline,
      ScoringContext context,
      Executor calls) {
    CompletableFuture<RowResults> scored = new CompletableFuture<>();
    Result[] results = new Result[repetitions];
    AtomicInteger open = new AtomicInteger(repetitions);
    for (int i = 0; i < repetitions; i++) {
      int repetition = i;
      CompletableFuture.runAsync(
              () -> {
                results[repetition] = kept(scoreOnce(example, repetition, context), repetitions);
                if (open.decrementAndGet() == 0) {
                  Example row = grading.apply(example);
                  RowResults all =
                      new RowResults(
                          row.id(),
                          grading.fingerprint(example),
                          Facets.of(row),
                          Question.of(row),
                          target.map(TargetCaller::name).orElse(null),
                          List.of(results),
                          baseline,
                          List.of());
                  scored.complete(confirmRegression(all, example, context));
                }
              },
              calls)
          .whenComplete(
              (done, error) -> {
                if (error != null) {
                  scored.completeExceptionally(error);
                }
              });
    }
    return scored;
  }

  /** Scores one given answer against a row, with no target. */
  public Result judge(Example example, Answer answer, ScoringContext context) {
    return judge(example, Reply.of(answer), context);
  }

  /** The same for an answer with all its evidence, which checks may read. */
  public Result judge(Example example, Reply reply, ScoringContext context) {
    return score(example, 0, context, row -> Optional.of(reply));
  }

  /** Two failures can be bad luck, so a row fails a gate by itself only after more tries. */
  private RowResults confirmRegression(RowResults first, Example row, ScoringContext context) {
    RowResults results = first;
    for (int tries = first.results().size();
        results.mayBeUnlucky()
            && (context.confirmsRegressions() ? results.isRegression() : results.bugIsBack());
        tries++) {
      results =
          results.withExtraTry(kept(scoreOnce(row, tries, context), RowResults.TRIES_TO_CONFIRM));
    }
    return results;
  }

  private static Result kept(Result whole, int repetitions) {
    return whole.within(Math.min(EVIDENCE_A_RESULT, EVIDENCE_A_ROW / repetitions));
  }

  private Result scoreOnce(Example example, int repetition, ScoringContext context) {
    return score(
        example,
        repetition,
        context,
        row ->
            target.flatMap(
                caller ->
                    context
                        .journal()
                        .answer(
                            row,
                            repetition,
                            () ->
                                caller.ask(
                                    row, repetition, context.version(), context.outages()::call))));
  }

  private Result score(
      Example example,
      int repetition,
      ScoringContext context,
      Function<Example, Optional<Reply>> ask) {
    Example row = grading.apply(example);
    Grader named = grader(row, repetition, context).orElse(null);
    if (named == null) {
      return Result.errored("unknown_grader", graders.unknown(row.grader()), "none", null);
    }
    Grader grader =
        named.wouldSkip(row).isPresent() && grading.scoredByChecksAlone(example)
            ? new ChecksAlone()
            : named;
    Optional<SkipCause> lacking = grader.wouldSkip(row);
    String name = grader.name();
    // A row that its grader would skip is still asked if it has checks, since one of them may fail.
    Optional<SkipCause> unasked =
        row.unaskable().or(() -> lacking.filter(cause -> Check.on(row).isEmpty()));
    if (unasked.isPresent()) {
      return Result.skipped(unasked.get(), name, null);
    }
    String minScore =
        row.metadataText(Example.MIN_SCORE)
            .orElseGet(() -> String.valueOf(grader.minScore()))
            .strip();
    OptionalDouble threshold = DefaultGrader.parseMinScore(minScore);
    if (threshold.isEmpty()) {
      String why = "The row's min_score must be a number from 0 to 1, and is " + minScore + ".";
      return Result.errored("bad_min_score", why, name, null);
    }
    Reply reply;
    try {
      reply = ask.apply(row).orElse(null);
    } catch (CallFailedException e) {
      return Result.errored(e.causeLabel(), "The target failed. " + e.getMessage(), name, null);
    }
    if (reply == null) {
      return Result.skipped(
          target.isEmpty() ? SkipCause.NO_TARGET : SkipCause.NO_ANSWER, name, null);
    }

    Answer answer = reply.forGrading(row);
    Result graded =
        lacking
            .map(cause -> Result.skipped(cause, name, answer.text()))
            .orElseGet(
                () ->
                    grade(
                        grader,
                        Choices.withBothForms(row, answer),
                        answer,
                        threshold.getAsDouble(),
                        context));
    return checks(row, reply, repetition, context).with(graded).with(evidence(row, reply));
  }

  private CheckRun checks(Example row, Reply reply, int repetition, ScoringContext context) {
    Optional<Grader> llmJudge =
        judge instanceof LocalJudge
            ? Optional.empty()
            : Optional.of(new JudgeAsGrader(judge, repetition, context));
    return new CheckRun(
        graders,
        llmJudge,
        (grader, asked, answer, minScore) -> grade(grader, asked, answer, minScore, context),
        row,
        reply);
  }

  private static Evidence evidence(Example row, Reply reply) {
    String inputs = row.usesJudge() ? Json.valuesText(row.inputs()) : "";
    Evidence.Builder evidence = reply.evidence().toBuilder();
    if (!DataUrls.leftOut(inputs).equals(inputs)) {
      evidence.warn("An image or other file in the inputs was left out of what the judge saw.");
    }
    if (row.criteria().hasProse() && Graders.ignoresCriteria(row.grader())) {
      evidence.warn(
          "The note or criteria were not judged, since the grader is "
              + row.grader()
              + ". To test both, use llm_judge with a check.");
    }
    if (DefaultGrader.parseMinScore(row.metadataText(Example.MIN_SCORE).orElse("")).orElse(1)
        == 0) {
      evidence.warn("The min_score is 0, which every answer reaches.");
    }
    return evidence.build();
  }

  private static Result grade(
      Grader grader, Example row, Answer answer, double minScore, ScoringContext context) {
    try {
      Grade grade = context.outages().call(() -> gradeSafely(grader, row, answer));
      if (grade instanceof Grade.Scored scored) {
        Evidence.Builder warnings = new Evidence.Builder();
        scored.warnings().forEach(warnings::warn);
        return Result.scored(
                scored.score(), minScore, scored.reason(), grader.name(), answer.text())
            .with(warnings.build());
      }
      return Result.skipped(((Grade.Skipped) grade).cause(), grader.name(), answer.text());
    } catch (CallFailedException e) {
      return Result.errored(e.causeLabel(), e.getMessage(), grader.name(), answer.text());
    }
  }

  /** Turns a grader's bug, which would crash every worker in turn, into one errored result. */
  private static Grade gradeSafely(Grader grader, Example row, Answer answer) {
    Grade grade;
    try {
      grade = requireNonNull(grader.grade(row, answer), "it returned null");
    } catch (CallFailedException | CancellationException e) {
      throw e;
    } catch (CannotFinishException e) {
      throw new CallFailedException(
          CallFailedException.Blame.OUTAGE, "unavailable", String.valueOf(e.getMessage()));
    } catch (RuntimeException | LinkageError | StackOverflowError | AssertionError e) {
      throw CallFailedException.ofRow(
          "grader_failed", "The grader " + grader.name() + " failed: " + e);
    }
    if (grade instanceof Grade.Scored scored && !(scored.score() >= 0 && scored.score() <= 1)) {
      throw CallFailedException.ofRow(
          "out_of_range", "The grader's score is not from 0 to 1: " + scored.score());
    }
    return grade;
  }

  private Optional<Grader> grader(Example row, int repetition, ScoringContext context) {
    return row.usesJudge()
        ? Optional.of(new JudgeAsGrader(judge, repetition, context))
        : graders.named(row.grader());
  }

  /** The judge, as the grader of one repetition. */
  private record JudgeAsGrader(Judge judge, int repetition, ScoringContext context)
      implements Grader {
    @Override
    public String name() {
      return judge.name();
    }

    @Override
    public Optional<SkipCause> wouldSkip(Example row) {
      return row.wouldSkip();
    }

    @Override
    public Grade grade(Example row, Answer answer) {
      Supplier<Grade> ask =
          () -> judge.grade(row, answer, repetition, context.cache(), context.spending());
      return context.journal().grade(row, repetition, ask);
    }
  }
}
