package dev.evalsync.ingest.hosts;

import dev.evalsync.http.HttpReply;
import dev.evalsync.schemas.CannotFinishException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BinaryOperator;

/** Until when each git host has asked not to be called. All that call one host share this. */
public final class RateLimits {
  // GitHub asks for this much where it names no wait.
  private static final Duration USUAL_WAIT = Duration.ofMinutes(1);
  private static final Duration LONGEST_WAIT = Duration.ofHours(2);

  private final Clock clock;
  private final Map<String, Instant> until = new ConcurrentHashMap<>();

  public RateLimits(Clock clock) {
    this.clock = clock;
  }

  /** Throws {@link CannotFinishException} while the host is to be left alone. */
  void requireOpen(String host) {
    Instant end = until.get(host);
    if (end != null && clock.instant().isBefore(end)) {
      throw new CannotFinishException(
          host
              + " limits the rate, and is not called until "
              + end.truncatedTo(ChronoUnit.SECONDS)
              + ".");
    }
  }

  /** Notes any wait that the reply asks for, and returns whether it was turned away for that. */
  boolean note(String host, HttpReply reply) {
    boolean spent = header(reply, "Remaining").filter("0"::equals).isPresent();
    boolean limited =
        !reply.succeeded()
            && (reply.status() == 429
                || reply.retryAfter().isPresent()
                || (reply.status() == 403 && (spent || reply.body().contains("rate limit"))));
    if (limited) {
      Instant now = clock.instant();
      Duration wait =
          reply
              .retryAfter()
              .or(
                  () ->
                      header(reply, "Reset")
                          .filter(seconds -> spent && seconds.matches("\\d{1,12}"))
                          .map(
                              seconds ->
                                  Duration.between(
                                      now, Instant.ofEpochSecond(Long.parseLong(seconds)))))
              .orElse(USUAL_WAIT);
      until.merge(
          host,
          now.plus(Collections.min(List.of(wait, LONGEST_WAIT))),
          BinaryOperator.maxBy(Comparator.<Instant>naturalOrder()));
    }
    return limited;
  }

  private static Optional<String> header(HttpReply reply, String name) {
    return reply.header("X-RateLimit-" + name).or(() -> reply.header("RateLimit-" + name));
  }
}
