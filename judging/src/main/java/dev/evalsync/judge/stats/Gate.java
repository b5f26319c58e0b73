package dev.evalsync.judge.stats;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.runs.Comparison;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.Verdict;
import dev.evalsync.schemas.runs.Verdict.Check;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/**
 * The conditions that results must meet.
 *
 * @param minLowerBound the least that the lower end of the pass rate's interval may be
 * @param failOnDrop whether a significant drop against the baseline fails the gate
 */
public record Gate(
    OptionalDouble minPassRate,
    OptionalDouble minLowerBound,
    double maxSkipRate,
    double maxErrorRate,
    boolean failOnDrop) {
  public static final Gate DEFAULT =
      new Gate(OptionalDouble.empty(), OptionalDouble.empty(), 0, 0, true);

  // A verdict must fit in one Kafka record, so it names only so many rows.
  private static final int BUGS_NAMED = 20;

  /** Decides in one pass, so the rows need not fit in memory. */
  public Verdict check(Stream<RowResults> rows) {
    Accumulator seen = new Accumulator();
    rows.forEachOrdered(seen::add);
    Counts counts = seen.counts;
    if (counts.total() == 0) {
      String why =
          "There are no rows to score: the dataset is empty, or the tags or split select nothing.";
      return new Verdict(counts, List.of(new Check("rows", false, why)));
    }
    List<Check> checks = new ArrayList<>();
    checks.add(atMost("skip", counts.rate(Outcome.SKIPPED), maxSkipRate));
    checks.add(atMost("error", counts.rate(Outcome.ERRORED), maxErrorRate));
    double rate = counts.rate(Outcome.PASSED);
    if (minPassRate.isPresent() || minLowerBound.isEmpty()) {
      checks.add(passRate(rate));
    }
    minLowerBound.ifPresent(
        least -> checks.add(lowerBound(WilsonInterval.of(rate, seen.rows).low(), least)));
    PairedTest.Finding change = seen.againstBaseline.finding();
    if (change.rows() > 0) {
      boolean holds = !failOnDrop || change.direction() != Comparison.Direction.WORSE;
      checks.add(new Check("baseline", holds, "Against the baseline. " + change.summary()));
    }
    seen.bugs.forEach(bug -> checks.add(bugIsBack(bug)));
    if (seen.moreBugs > 0) {
      String more = "The same holds for " + Texts.count(seen.moreBugs, "more row") + ".";
      checks.add(new Check("bug_is_back", false, more));
    }
    return new Verdict(counts, checks);
  }

  private static Check bugIsBack(RunReport.ReturnedBug bug) {
    String message =
        "A bug is back: %s passed throughout the baseline, and now in none of %d tries. See %s"
            .formatted(
                Texts.shorten(bug.id(), 200),
                bug.tries(),
                Texts.shorten(bug.bugReference(), 1_000));
    return new Check("bug_is_back", false, message);
  }

  private static Check atMost(String kind, double rate, double limit) {
    return new Check(
        kind + "_rate",
        rate <= limit,
        "The %s rate is %s; max_%s_rate is %s."
            .formatted(kind, Texts.percent(rate), kind, Texts.percent(limit)));
  }

  private Check passRate(double rate) {
    String seen = "The pass rate is " + Texts.percent(rate);
    if (minPassRate.isEmpty()) {
      String unset = "; no min_pass_rate is set, so failing rows do not fail the gate.";
      return new Check(Verdict.NO_MIN_PASS_RATE, true, seen + unset);
    }
    double least = minPassRate.getAsDouble();
    return new Check(
        "pass_rate", rate >= least, seen + "; min_pass_rate is " + Texts.percent(least) + ".");
  }

  private static Check lowerBound(double bound, double least) {
    return new Check(
        "pass_rate_lower_bound",
        bound >= least,
        "The pass rate's lower bound is %s; min_pass_rate_lower_bound is %s."
            .formatted(Texts.percent(bound), Texts.percent(least)));
  }

  private static final class Accumulator {
    private final PairedTest againstBaseline = new PairedTest();
    private final List<RunReport.ReturnedBug> bugs = new ArrayList<>();
    private Counts counts = Counts.NONE;
    private long rows;
    private long moreBugs;

    void add(RowResults row) {
      Counts own = row.counts();
      rows++;
      counts = counts.plus(own);
      if (row.baseline() != null && row.baseline().total() > 0) {
        againstBaseline.add(row.baseline(), own);
      }
      if (row.bugIsBack() && bugs.size() < BUGS_NAMED) {
        bugs.add(Reports.returnedBug(row));
      } else if (row.bugIsBack()) {
        moreBugs++;
      }
    }
  }
}
