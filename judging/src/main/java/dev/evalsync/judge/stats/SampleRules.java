package dev.evalsync.judge.stats;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.runs.Verdict;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * The gate's conditions on single checks, and on how much evidence a rate needs.
 *
 * @param passRates for a check's name, the least share of all results in which it must pass
 * @param lowerBounds the same, for the lower end of that share's interval
 * @param confidence that of every lower bound in the gate
 * @param minRows fewer rows fail the gate
 * @param warnBelowRows fewer rows are pointed out
 */
public record SampleRules(
    Map<String, Double> passRates,
    Map<String, Double> lowerBounds,
    double confidence,
    int minRows,
    int warnBelowRows) {
  public static final SampleRules NONE = new SampleRules(Map.of(), Map.of(), 0.95, 0, 0);

  boolean limitsChecks() {
    return !passRates.isEmpty() || !lowerBounds.isEmpty();
  }

  double lowerBound(double rate, long rows) {
    return WilsonInterval.of(rate, (double) rows, StandardNormal.zForP(1 - confidence)).low();
  }

  /** {@code passes} counts the results in which each named check passed. */
  List<Verdict.Check> check(Map<String, Long> passes, long results, long rows) {
    List<Verdict.Check> checks = new ArrayList<>();
    for (boolean bound : List.of(false, true)) {
      (bound ? lowerBounds : passRates)
          .forEach(
              (name, least) -> {
                double rate = (double) passes.getOrDefault(name, 0L) / results;
                double tested = bound ? lowerBound(rate, rows) : rate;
                String seen =
                    passes.containsKey(name)
                        ? "The check %s passed in %s".formatted(name, Texts.percent(rate))
                        : "No check called " + name + " was run";
                checks.add(
                    new Verdict.Check(
                        "check:" + name,
                        passes.containsKey(name) && tested >= least,
                        seen
                            + (bound ? ", with a lower bound of " + Texts.percent(tested) : "")
                            + "; it needs "
                            + Texts.percent(least)
                            + "."));
              });
    }
    if (rows < Math.max(minRows, warnBelowRows)) {
      checks.add(
          new Verdict.Check(
              "min_rows",
              rows >= minRows,
              "Low confidence: the sample has only %s, and should have %d."
                  .formatted(Texts.count(rows, "row"), rows < minRows ? minRows : warnBelowRows)));
    }
    return checks;
  }
}
