package dev.evalsync.judge.stats;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.runs.Comparison;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.Verdict;
import dev.evalsync.schemas.runs.Verdict.Check;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The conditions that results must meet.
 *
 * @param minLowerBound the least that the lower end of the pass rate's interval may be
 * @param failOnDrop whether a significant drop against the baseline fails the gate
 * @param maxRegressions how many rows may pass throughout the baseline, and never now
 */
public record Gate(
    OptionalDouble minPassRate,
    OptionalDouble minLowerBound,
    double maxSkipRate,
    double maxErrorRate,
    boolean failOnDrop,
    OptionalInt maxRegressions,
    SampleRules sample) {
  public Gate(
      OptionalDouble minPassRate,
      OptionalDouble minLowerBound,
      double maxSkipRate,
      double maxErrorRate,
      boolean failOnDrop,
      OptionalInt maxRegressions) {
    this(
        minPassRate,
        minLowerBound,
        maxSkipRate,
        maxErrorRate,
        failOnDrop,
        maxRegressions,
        SampleRules.NONE);
  }

  public static final Gate DEFAULT =
      new Gate(OptionalDouble.empty(), OptionalDouble.empty(), 0, 0, true, OptionalInt.empty());

  // A verdict must fit in one Kafka record, so it names only so many rows.
  private static final int ROWS_LISTED = 200;
  private static final int ROWS_NAMED = 20;

  /** What the rows were paired with. */
  public enum Against {
    NO_BASELINE,
    /** A baseline, which must share a row with them. */
    BASELINE,
    /** A baseline that need not have them, since they are a few rows that may all be new. */
    BASELINE_IF_SHARED
  }

  public Gate withMaxRegressions(int most) {
    return new Gate(
        minPassRate,
        minLowerBound,
        maxSkipRate,
        maxErrorRate,
        failOnDrop,
        OptionalInt.of(most),
        sample);
  }

  /** Decides in one pass, so the rows need not fit in memory. */
  public Verdict check(Stream<RowResults> rows, Against against) {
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
    if (minPassRate.isPresent() || (minLowerBound.isEmpty() && !sample.limitsChecks())) {
      checks.add(passRate(rate));
    }
    minLowerBound.ifPresent(
        least -> checks.add(lowerBound(sample.lowerBound(rate, seen.rows), least)));
    checks.addAll(sample.check(seen.passesByCheck, counts.total(), seen.rows));
    PairedTest.Finding change = seen.againstBaseline.finding();
    if (change.rows() > 0) {
      boolean holds = !failOnDrop || change.direction() != Comparison.Direction.WORSE;
      checks.add(new Check("baseline", holds, "Against the baseline. " + change.summary()));
    } else if (against == Against.BASELINE) {
      checks.add(
          new Check(
              "baseline",
              false,
              "The baseline shares no unchanged row with this run, so nothing was compared. Choose"
                  + " a newer baseline of this dataset."));
    }
    seen.bugs.first.values().stream().limit(ROWS_NAMED).forEach(bug -> checks.add(bugIsBack(bug)));
    if (seen.bugs.count > ROWS_NAMED) {
      String more =
          "The same holds for " + Texts.count(seen.bugs.count - ROWS_NAMED, "more row") + ".";
      checks.add(new Check("bug_is_back", false, more));
    }
    if (seen.regressions.count > 0) {
      checks.add(0, regressions(seen.regressions));
    } else if (maxRegressions.isPresent() && against != Against.NO_BASELINE) {
      checks.add(new Check("regressions", true, "No unchanged row broke since the baseline."));
    }
    if (maxRegressions.isPresent()) {
      notCompared(seen.failingUnpaired, against)
          .ifPresent(why -> checks.add(new Check(Verdict.NOT_COMPARED, true, why)));
    }
    return new Verdict(
        counts,
        checks,
        List.copyOf(seen.regressions.first.values()),
        List.copyOf(seen.bugs.first.values()));
  }

  /** An edit of its note takes a row out of the comparison, and must not hide that it broke. */
  private static Optional<String> notCompared(FirstById<String> failing, Against against) {
    if (against == Against.NO_BASELINE) {
      return Optional.of("There is no baseline, so max_regressions was not checked.");
    }
    return failing.count == 0
        ? Optional.empty()
        : Optional.of(
            "max_regressions leaves out %s that never passed: %s."
                .formatted(Texts.count(failing.count, "new or edited row"), named(failing)));
  }

  private static String named(FirstById<String> found) {
    return found.first.values().stream()
        .limit(ROWS_NAMED)
        .map(id -> Texts.shorten(id, 200))
        .collect(Collectors.joining(", ", "", found.count > ROWS_NAMED ? " and more" : ""));
  }

  private Check regressions(FirstById<String> found) {
    String seen = Texts.count(found.count, "row") + " broke since the baseline: " + named(found);
    if (maxRegressions.isEmpty()) {
      return new Check(
          "no_max_regressions",
          true,
          seen + "; no max_regressions is set, so that alone does not fail the gate.");
    }
    int most = maxRegressions.getAsInt();
    return new Check(
        "regressions", found.count <= most, seen + "; max_regressions is " + most + ".");
  }

  private static Check bugIsBack(RunReport.ReturnedBug bug) {
    String message =
        "A bug is back: %s passed throughout the baseline, and now in none of %d tries. See %s"
            .formatted(Texts.shorten(bug.id(), 200), bug.tries(), bug.bugReference());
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
    private final FirstById<RunReport.ReturnedBug> bugs = new FirstById<>();
    private final FirstById<String> regressions = new FirstById<>();
    private final FirstById<String> failingUnpaired = new FirstById<>();
    private final Map<String, Long> passesByCheck = new HashMap<>();
    private Counts counts = Counts.NONE;
    private long rows;

    void add(RowResults row) {
      Counts own = row.counts();
      rows++;
      counts = counts.plus(own);
      for (Result result : row.results()) {
        Map<String, Boolean> passed = new HashMap<>();
        result.checks().stream()
            .filter(check -> check.name() != null)
            .forEach(
                check ->
                    passed.merge(
                        check.name(), Boolean.TRUE.equals(check.passed()), Boolean::logicalAnd));
        passed.forEach((name, held) -> passesByCheck.merge(name, held ? 1L : 0L, Long::sum));
      }
      if (row.baseline() != null && row.baseline().total() > 0) {
        againstBaseline.add(row.baseline(), own);
      } else if (own.passed() == 0 && own.failed() > 0) {
        failingUnpaired.add(row.id(), row.id());
      }
      if (row.isRegression()) {
        regressions.add(row.id(), row.id());
      }
      if (row.bugIsBack()) {
        bugs.add(row.id(), Reports.returnedBug(row));
      }
    }
  }

  /** Counts rows and keeps the first, which are the same in whatever order they come. */
  private static final class FirstById<T> {
    private final NavigableMap<String, T> first = new TreeMap<>();
    private long count;

    void add(String id, T value) {
      count++;
      first.put(id, value);
      if (first.size() > ROWS_LISTED) {
        first.pollLastEntry();
      }
    }
  }
}
