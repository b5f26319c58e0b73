package dev.evalsync.judge.stats;

import org.apache.commons.numbers.gamma.Erfc;
import org.apache.commons.numbers.gamma.InverseErfc;

/** Both tails of the standard normal distribution. */
final class StandardNormal {
  /** 95% lies within this of zero. */
  static final double Z95 = 1.959964;

  private StandardNormal() {}

  /** The chance of lying at least {@code z} from zero. */
  static double twoSidedP(double z) {
    return Erfc.value(Math.max(0, z) / Math.sqrt(2));
  }

  /** The inverse of {@link #twoSidedP}. */
  static double zForP(double chance) {
    return InverseErfc.value(chance) * Math.sqrt(2);
  }
}
