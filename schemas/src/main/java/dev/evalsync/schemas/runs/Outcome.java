package dev.evalsync.schemas.runs;

import java.util.Locale;

/** How one repetition of one row ended. All four stay in every denominator. */
public enum Outcome {
  PASSED,
  FAILED,
  SKIPPED,
  ERRORED;

  /** The name in JSON and metrics. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
