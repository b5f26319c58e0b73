package dev.evalsync.judge.stats;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.runs.Comparison.Direction;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Interval;
import dev.evalsync.schemas.runs.Outcome;
import java.util.Arrays;
import java.util.Locale;
import java.util.OptionalDouble;

/**
 * A two-sided sign-flip test on each row's change in pass rate. If nothing changed, a row's
 * difference is as likely up as down; the p-value is the share of all sign patterns whose sum is at
 * least as far from zero as the one seen. Rows are added one by one, and none is kept.
 */
final class PairedTest {
  private static final double ALPHA = 0.05;
  private static final double Z_POWER = 0.841621;
  // Five rows that all fall have p = 2/32.
  private static final int FEWEST_ROWS = 6;
  // Every count of repetitions up to 10 divides this, so their differences are whole numbers.
  private static final int GRID = 2_520;
  private static final long EXACT_STEPS = 20_000_000;

  private final int[] rowsBySize = new int[GRID + 1];
  private long rows;
  private long sum;
  private double passedBefore;
  private double passedAfter;
  private double squares;
  private double largest;
  private double shuffleVariance;
  private boolean unequalRepetitions;

  /** What the rows show. */
  record Finding(
      long rows,
      double before,
      double after,
      double delta,
      Interval interval,
      double pValue,
      OptionalDouble minDetectable) {

    Direction direction() {
      if (pValue >= ALPHA) {
        return Direction.INCONCLUSIVE;
      }
      return delta > 0 ? Direction.BETTER : Direction.WORSE;
    }

    String summary() {
      if (rows == 0) {
        return "Inconclusive: the runs share no row unchanged.";
      }
      String seen =
          String.format(
              Locale.ROOT,
              "the pass rate went from %s to %s over %s (%+.1f points, 95%% interval %+.1f to"
                  + " %+.1f, p %s).",
              Texts.percent(before),
              Texts.percent(after),
              Texts.count(rows, "unchanged row"),
              100 * delta,
              100 * interval.low(),
              100 * interval.high(),
              pValue < 0.001 ? "< 0.001" : String.format(Locale.ROOT, "= %.3f", pValue));
      return switch (direction()) {
        case BETTER -> "Better: " + seen;
        case WORSE -> "Worse: " + seen;
        case INCONCLUSIVE -> "Inconclusive: " + seen + sensitivity();
      };
    }

    private String sensitivity() {
      return minDetectable.isEmpty()
          ? " These rows are too few to detect a change of any size."
          : String.format(
              Locale.ROOT,
              " The smallest change that these rows could have detected is %.1f points.",
              100 * minDetectable.getAsDouble());
    }
  }

  /** Adds a row that has results in both runs. */
  void add(Counts before, Counts after) {
    double change = after.rate(Outcome.PASSED) - before.rate(Outcome.PASSED);
    int size = (int) Math.round(Math.abs(change) * GRID);
    rows++;
    rowsBySize[size]++;
    sum += change < 0 ? -size : size;
    passedBefore += before.rate(Outcome.PASSED);
    passedAfter += after.rate(Outcome.PASSED);
    squares += change * change;
    largest = Math.max(largest, Math.abs(change));

    double all = (double) before.total() + after.total();
    double passes = (double) before.passed() + after.passed();
    shuffleVariance += passes * (all - passes) / ((all - 1) * before.total() * after.total());
    unequalRepetitions |= before.total() != after.total();
  }

  Finding finding() {
    if (rows == 0) {
      return new Finding(0, 0, 0, 0, new Interval(-1, 1), 1, OptionalDouble.empty());
    }
    double total = (double) sum / GRID;
    double p = sum == 0 ? 1 : signFlip();
    if (unequalRepetitions && sum != 0) {
      // The run with more repetitions catches more rare failures, so up and down are not equally
      // likely. The change must then also stand out when each row's results are shuffled.
      p = Math.max(p, StandardNormal.twoSidedP(Math.abs(total) / Math.sqrt(shuffleVariance)));
    }
    double before = passedBefore / rows;
    double after = passedAfter / rows;
    return new Finding(
        rows, before, after, total / rows, interval(total, p), p, minDetectable(total));
  }

  private double signFlip() {
    int unit = 0;
    long moved = 0;
    long reach = 0;
    for (int size = 1; size <= GRID; size++) {
      if (rowsBySize[size] > 0) {
        unit = gcd(unit, size);
        moved += rowsBySize[size];
        reach += (long) size * rowsBySize[size];
      }
    }
    if (moved * (reach / unit) > EXACT_STEPS) {
      return StandardNormal.twoSidedP((double) (Math.abs(sum) - unit) / GRID / Math.sqrt(squares));
    }
    // The chance of each sum of the rows that point up, as far as the lower tail goes.
    double[] chance = new double[(int) ((reach - Math.abs(sum)) / unit / 2) + 1];
    chance[0] = 1;
    for (int size = unit; size <= GRID; size += unit) {
      int step = size / unit;
      for (int row = 0; row < rowsBySize[size]; row++) {
        for (int up = chance.length - 1; up >= 0; up--) {
          chance[up] = (chance[up] + (up >= step ? chance[up - step] : 0)) / 2;
        }
      }
    }
    return Math.min(1, 2 * Arrays.stream(chance).sum());
  }

  /**
   * Bonett and Price's adjustment, one imagined row up and one down, keeps the interval honest when
   * few rows moved. At the border it yields to the test, so that the two never disagree.
   */
  private Interval interval(double total, double p) {
    double delta = total / rows;
    double imagined = largest == 0 ? 1 : largest;
    double half =
        StandardNormal.Z95
            * Math.sqrt(squares + 2 * imagined * imagined - total * total / (rows + 2))
            / rows;
    if (p >= ALPHA) {
      half = Math.max(half, Math.abs(delta));
    } else if (half >= Math.abs(delta)) {
      half = Math.abs(delta) * StandardNormal.Z95 / StandardNormal.zForP(p);
    }
    return new Interval(Math.max(-1, delta - half), Math.min(1, delta + half));
  }

  /** The share of rows that must turn from passing to failing to stand out of the noise seen. */
  private OptionalDouble minDetectable(double total) {
    double noise = Math.max(0, squares - total * total / rows);
    for (long turned = FEWEST_ROWS; turned <= rows; turned++) {
      if (turned - 0.5 - Z_POWER * Math.sqrt(noise)
          >= StandardNormal.Z95 * Math.sqrt(noise + turned)) {
        return OptionalDouble.of((double) turned / rows);
      }
    }
    return OptionalDouble.empty();
  }

  private static int gcd(int a, int b) {
    return b == 0 ? a : gcd(b, a % b);
  }
}
