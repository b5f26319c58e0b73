package dev.evalsync.judge.calibration;

import dev.evalsync.judge.scoring.CallPool;
import dev.evalsync.judge.scoring.Scorer;
import dev.evalsync.judge.scoring.ScoringContext;
import dev.evalsync.judge.stats.JudgeName;
import dev.evalsync.judge.stats.WilsonInterval;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Interval;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * How well the judge agrees with labels. A row that got no score is a disagreement.
 *
 * @param kappa Cohen's kappa, with a row that got no score counted as the wrong verdict
 */
public record Calibration(
    String judge,
    @Nullable String judgeNote,
    long rows,
    double agreement,
    Interval agreementCi,
    double kappa,
    Confusion confusion,
    List<Disagreement> disagreements) {

  /** Rows by what the judge said and whether that was true. */
  public record Confusion(
      long truePass,
      long falseFail,
      long falsePass,
      long trueFail,
      long unscoredRight,
      long unscoredWrong) {}

  /** A row where the judge did not say what the label says. */
  public record Disagreement(
      String id,
      boolean label,
      Outcome outcome,
      @Nullable Double score,
      String reason,
      @Nullable String cause,
      @Nullable String answer) {}

  /**
   * Judges every answer once. The context's cache should be none, or a drifting judge looks steady.
   */
  public static Calibration measure(
      List<LabelledAnswer> rows,
      Scorer scorer,
      ScoringContext context,
      CallPool calls,
      Consumer<Result> done) {
    List<Result> results =
        calls.each(
            rows,
            (labelled, threads) ->
                CompletableFuture.supplyAsync(
                    () -> scorer.judge(labelled.row(), labelled.answer(), context), threads),
            done);
    context.outages().finish();
    return of(scorer.judge().name(), rows, results);
  }

  static Calibration of(String judge, List<LabelledAnswer> rows, List<Result> results) {
    Counts right = Counts.NONE;
    Counts wrong = Counts.NONE;
    List<Disagreement> disagreements = new ArrayList<>();
    for (int i = 0; i < rows.size(); i++) {
      boolean label = rows.get(i).label();
      Result got = results.get(i);
      if (label) {
        right = right.plus(Counts.of(got.outcome()));
      } else {
        wrong = wrong.plus(Counts.of(got.outcome()));
      }
      if (got.outcome() != (label ? Outcome.PASSED : Outcome.FAILED)) {
        String id = rows.get(i).row().id();
        disagreements.add(
            new Disagreement(
                id, label, got.outcome(), got.score(), got.reason(), got.cause(), got.answer()));
      }
    }
    double all = rows.size();
    double agreement = (right.passed() + wrong.failed()) / all;
    double saidRight = (right.passed() + wrong.total() - wrong.failed()) / all;
    double chance = saidRight * right.total() / all + (1 - saidRight) * wrong.total() / all;
    // With one kind of label and full agreement, chance explains it all.
    double kappa = chance >= 1 ? 0 : (agreement - chance) / (1 - chance);
    return new Calibration(
        judge,
        JudgeName.note(List.of(judge)),
        rows.size(),
        agreement,
        WilsonInterval.of(agreement, rows.size()),
        kappa,
        new Confusion(
            right.passed(),
            right.failed(),
            wrong.passed(),
            wrong.failed(),
            right.skipped() + right.errored(),
            wrong.skipped() + wrong.errored()),
        disagreements);
  }
}
