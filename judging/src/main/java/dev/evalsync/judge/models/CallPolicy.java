package dev.evalsync.judge.models;

import java.time.Duration;
import java.util.Optional;

/**
 * The limits for calls to one server.
 *
 * @param timeout for one request, its whole reply included
 * @param attempts tries of one call, the first included
 * @param rateLimitWait for how long 429s are waited out while no request at all is answered
 * @param requestsPerMinute this process's limit, if it has one
 */
public record CallPolicy(
    Duration timeout, int attempts, Duration rateLimitWait, Optional<Integer> requestsPerMinute) {
  public static final CallPolicy DEFAULT = of(Duration.ofMinutes(2), 4, Optional.empty());

  /**
   * Each attempt allows 20 s of 429s, and even a single one outlasts a limit that counts by the
   * minute.
   */
  public static CallPolicy of(Duration timeout, int attempts, Optional<Integer> requestsPerMinute) {
    return new CallPolicy(
        timeout, attempts, Duration.ofSeconds(Math.max(90, 20L * attempts)), requestsPerMinute);
  }
}
