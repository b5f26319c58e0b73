package dev.evalsync.judge.stats;

import dev.evalsync.schemas.runs.Interval;

/** The Wilson score interval at 95%. */
public final class WilsonInterval {

  private WilsonInterval() {}

  /** The interval for a rate seen over {@code rows} rows; repetitions are not independent. */
  public static Interval of(double rate, long rows) {
    return of(rate, (double) rows);
  }

  /** The same for an effective number of rows, which need not be whole. */
  static Interval of(double rate, double rows) {
    return of(rate, rows, StandardNormal.Z95);
  }

  /** The same at another confidence, for which {@code z} is the normal quantile. */
  static Interval of(double rate, double rows, double z) {
    if (rows == 0) {
      return new Interval(0, 1);
    }
    double spread = z * z / rows;
    double half = z * Math.sqrt((rate * (1 - rate) + spread / 4) / rows);
    double centre = rate + spread / 2;
    return new Interval(
        rate == 0 ? 0 : (centre - half) / (1 + spread),
        rate == 1 ? 1 : (centre + half) / (1 + spread));
  }
}
