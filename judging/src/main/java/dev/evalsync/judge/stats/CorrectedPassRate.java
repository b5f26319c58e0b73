package dev.evalsync.judge.stats;

import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Interval;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Review;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The pass rate that people would have given, by prediction-powered inference.
 *
 * <p>The judge's verdict is the prediction. With the best weight on it, the estimator is this: of
 * the results that the judge passed, the share that people pass, plus the same for those that it
 * failed. Skipped and errored results are in neither, so they count as not passed.
 *
 * <p>The usual normal interval has no width when 20 labels all agree. So each share gets a Wilson
 * interval, and their distances are added in squares, together with the uncertainty from having
 * only so many rows.
 */
public final class CorrectedPassRate {
  private CorrectedPassRate() {}

  /** A result that was drawn at random: its row, the judge's verdict and the person's. */
  public record Sample(String row, boolean judged, boolean label) {}

  /**
   * The results that have one verdict of the judge.
   *
   * @param weight their share of all results
   * @param rate the share of them that people pass
   * @param size how many independent labels that rests on
   */
  private record Stratum(double weight, double rate, double size) {
    static Stratum of(Counts results, boolean judged, List<Sample> samples) {
      List<Sample> own = samples.stream().filter(sample -> sample.judged == judged).toList();
      double weight = results.rate(judged ? Outcome.PASSED : Outcome.FAILED);
      if (own.isEmpty()) {
        return new Stratum(weight, judged ? 1 : 0, 0);
      }
      // Kish's effective size, as if the repetitions of a row always got the same label.
      double squares =
          own.stream()
              .collect(Collectors.groupingBy(Sample::row, Collectors.counting()))
              .values()
              .stream()
              .mapToDouble(n -> (double) n * n)
              .sum();
      double count = own.size();
      return new Stratum(
          weight, own.stream().filter(Sample::label).count() / count, count * count / squares);
    }

    /**
     * Wilson's interval covers as little as 84% for some rates. A quarter of a label on each side,
     * and no bound that rests on fewer than three labels of a kind, mend that.
     */
    Interval interval() {
      double slack = 0.25 / size;
      return new Interval(
          rate * size < 2.5 ? 0 : WilsonInterval.of(rate - slack, size).low(),
          (1 - rate) * size < 2.5 ? 1 : WilsonInterval.of(rate + slack, size).high());
    }

    Stratum grownBy(double rows, double scored) {
      return new Stratum(weight, rate, size + rows * weight / scored);
    }
  }

  /** {@code results} and {@code rows} are the whole run's. */
  public static Review of(Counts results, long rows, List<Sample> samples) {
    int labels = samples.size();
    if (labels < Review.MIN_LABELS) {
      return new Review(labels, null, null, null, null);
    }
    Stratum passed = Stratum.of(results, true, samples);
    Stratum failed = Stratum.of(results, false, samples);
    double agreement =
        (double) samples.stream().filter(sample -> sample.judged == sample.label).count() / labels;
    long unlabelledRows = rows - samples.stream().map(Sample::row).distinct().count();
    long unlabelled = Math.min(unlabelledRows, results.passed() + results.failed() - labels);
    return new Review(
        labels,
        agreement,
        rate(passed, failed),
        interval(passed, failed, rows),
        toHalve(passed, failed, rows, unlabelled));
  }

  private static double rate(Stratum passed, Stratum failed) {
    return Math.min(1, passed.weight * passed.rate + failed.weight * failed.rate);
  }

  private static Interval interval(Stratum passed, Stratum failed, long rows) {
    double rate = rate(passed, failed);
    double meanSquare =
        passed.weight * passed.rate * passed.rate + failed.weight * failed.rate * failed.rate;
    double below = StandardNormal.Z95 * Math.sqrt(Math.max(0, meanSquare - rate * rate) / rows);
    double above = below;
    for (Stratum stratum : List.of(passed, failed)) {
      Interval own = stratum.interval();
      below = Math.hypot(below, stratum.weight * (stratum.rate - own.low()));
      above = Math.hypot(above, stratum.weight * (own.high() - stratum.rate));
    }
    return new Interval(Math.max(0, rate - below), Math.min(1, rate + above));
  }

  /** Supposes that the further labels are on further rows, and are like those so far. */
  private static @Nullable Long toHalve(Stratum passed, Stratum failed, long rows, long most) {
    double scored = passed.weight + failed.weight;
    double goal = width(interval(passed, failed, rows)) / 2;
    for (long more = 1; more <= most; more += 1 + more / 50) {
      if (width(
              interval(
                  passed.grownBy((double) more, scored),
                  failed.grownBy((double) more, scored),
                  rows))
          <= goal) {
        return more;
      }
    }
    return null;
  }

  private static double width(Interval interval) {
    return interval.high() - interval.low();
  }
}
