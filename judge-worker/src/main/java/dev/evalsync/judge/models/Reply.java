package dev.evalsync.judge.models;

import java.net.http.HttpHeaders;
import java.time.Duration;
import java.util.Map;
import java.util.Set;

/** What came of one HTTP request. With no reply at all, the status is below zero. */
record Reply(int status, String body, HttpHeaders headers) {
  static final int UNREACHABLE = -1;
  static final int TIMED_OUT = -2;

  private static final Set<Integer> OVERLOADED = Set.of(502, 503, 504, 529);
  private static final Duration LONGEST_HINT = Duration.ofMinutes(2);

  static Reply none(int status, String why) {
    return new Reply(status, why, HttpHeaders.of(Map.of(), (name, value) -> true));
  }

  boolean succeeded() {
    return status / 100 == 2;
  }

  /** Whether it says more about the server than about this request. */
  boolean serverIsDown() {
    return status == UNREACHABLE || OVERLOADED.contains(status);
  }

  boolean quotaIsSpent() {
    return status == 402 || (status == 429 && body.contains("insufficient_quota"));
  }

  boolean worthRetrying() {
    return !quotaIsSpent()
        && (status < 0 || status >= 500 || status == 408 || status == 409 || status == 429);
  }

  /** How long the server asked us to wait. */
  Duration waitHint() {
    try {
      long millis =
          (long)
              Math.ceil(1000 * Double.parseDouble(headers.firstValue("retry-after").orElse("0")));
      return Duration.ofMillis(Math.min(millis, LONGEST_HINT.toMillis()));
    } catch (NumberFormatException e) {
      return Duration.ZERO;
    }
  }
}
