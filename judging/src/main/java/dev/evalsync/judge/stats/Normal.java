package dev.evalsync.judge.stats;

import org.apache.commons.numbers.gamma.Erfc;
import org.apache.commons.numbers.gamma.InverseErfc;

/** Both tails of the standard normal distribution. */
final class Normal {
  /** 95% lies within this of zero. */
  static final double Z95 = 1.959964;

  private Normal() {}

  /** The chance of lying at least {@code z} from zero. */
  static double beyond(double z) {
    return Erfc.value(Math.max(0, z) / Math.sqrt(2));
  }

  /** The inverse of {@link #beyond}. */
  static double distance(double chance) {
    return InverseErfc.value(chance) * Math.sqrt(2);
  }
}
