package dev.evalsync.judge.stats;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Verdict;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/** The conditions that results must meet. */
public record Gate(OptionalDouble minPassRate, double maxSkipRate, double maxErrorRate) {
  public static final Gate DEFAULT = new Gate(OptionalDouble.empty(), 0, 0);

  /** Decides in one pass, so the rows need not fit in memory. */
  public Verdict check(Stream<RowResults> rows) {
    Counts counts = rows.map(RowResults::counts).reduce(Counts.NONE, Counts::plus);
    if (counts.total() == 0) {
      return new Verdict(
          counts, List.of(new Verdict.Check("rows", false, "There are no rows to score.")));
    }
    return new Verdict(
        counts,
        List.of(
            atMost("skip", counts.rate(Outcome.SKIPPED), maxSkipRate),
            atMost("error", counts.rate(Outcome.ERRORED), maxErrorRate),
            passRate(counts)));
  }

  private static Verdict.Check atMost(String kind, double rate, double limit) {
    return new Verdict.Check(
        kind + "_rate",
        rate <= limit,
        "The %s rate is %s; max_%s_rate is %s."
            .formatted(kind, Texts.percent(rate), kind, Texts.percent(limit)));
  }

  private Verdict.Check passRate(Counts counts) {
    double rate = counts.rate(Outcome.PASSED);
    String seen = "The pass rate is " + Texts.percent(rate);
    if (minPassRate.isEmpty()) {
      return new Verdict.Check(
          "pass_rate",
          true,
          seen + "; no min_pass_rate is set, so failing rows do not fail the gate.");
    }
    return new Verdict.Check(
        "pass_rate",
        rate >= minPassRate.getAsDouble(),
        seen + "; min_pass_rate is " + Texts.percent(minPassRate.getAsDouble()) + ".");
  }
}
