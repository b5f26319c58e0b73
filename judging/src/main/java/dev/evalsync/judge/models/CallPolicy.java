package dev.evalsync.judge.models;

import java.time.Duration;
import java.util.OptionalInt;

/**
 * How hard to try a server, and how hard to press it.
 *
 * @param attempts tries of one call, the first included
 * @param firstDelay the wait before the second try; it doubles from there
 * @param requestsPerMinute this process's limit, if it has one
 */
public record CallPolicy(
    Duration timeout, int attempts, Duration firstDelay, OptionalInt requestsPerMinute) {
  public static final CallPolicy DEFAULT =
      new CallPolicy(Duration.ofMinutes(2), 4, Duration.ofMillis(250), OptionalInt.empty());
}
