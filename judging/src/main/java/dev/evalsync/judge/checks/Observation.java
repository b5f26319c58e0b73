package dev.evalsync.judge.checks;

import org.jspecify.annotations.Nullable;

/**
 * What a check saw, before any {@code not} is applied.
 *
 * @param holds absent if the check could not be run
 * @param reason a statement about the answer, so that it is true either way
 * @param score a grader's, if one was asked
 */
record Observation(@Nullable Boolean holds, String reason, @Nullable Double score) {
  Observation(@Nullable Boolean holds, String reason) {
    this(holds, reason, null);
  }

  static Observation none(String why) {
    return new Observation(null, why);
  }
}
