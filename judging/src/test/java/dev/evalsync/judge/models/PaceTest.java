package dev.evalsync.judge.models;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.schemas.runs.Counts;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Drives the pace on a made-up clock, against servers that limit in different ways. */
class PaceTest {
  private static final long SECOND = 1_000_000_000L;

  /**
   * Sends for so many seconds, each request taking 1 ms. The server gives -1 for an answer, and
   * otherwise its wait.
   */
  private static Counts send(Pace pace, long fromSecond, long toSecond, LongUnaryOperator server) {
    long answered = 0;
    long refused = 0;
    for (long now = fromSecond * SECOND; now < toSecond * SECOND; ) {
      long wait = pace.waitAt(now);
      if (wait > 0) {
        now += wait;
        continue;
      }
      long asked = server.applyAsLong(now);
      if (asked < 0) {
        answered++;
        pace.answered();
      } else {
        refused++;
        pace.refused(now, now, Duration.ofNanos(asked));
      }
      now += SECOND / 1_000;
    }
    return new Counts(answered, refused, 0, 0);
  }

  private static LongUnaryOperator bucket(double aSecond, double burst, long asks) {
    double[] tokens = {burst};
    long[] last = {0};
    return now -> {
      tokens[0] = Math.min(burst, tokens[0] + (now - last[0]) * aSecond / SECOND);
      last[0] = now;
      if (tokens[0] < 1) {
        return asks * SECOND;
      }
      tokens[0]--;
      return -1;
    };
  }

  @ParameterizedTest
  @CsvSource({
    "10, 1, 0",
    "10, 1, 1",
    "10, 10, 1",
    "10, 10, 0",
    "50, 5, 1",
    "50, 2, 0",
    "0.5, 1, 0",
    "0.5, 30, 2",
    "200, 20, 1"
  })
  void usesMostOfALimitWithFewRefusals(double aSecond, double burst, long asks) {
    Counts sent = send(new Pace(), 0, 600, bucket(aSecond, burst, asks));

    assertThat(sent.passed()).isGreaterThan((long) (0.8 * 600 * aSecond));
    assertThat(sent.failed()).isLessThan(sent.passed() / 3);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void usesMostOfALimitThatCountsByTheMinute(boolean saysWhen) {
    Map<Long, Integer> byMinute = new HashMap<>();
    long minute = 60 * SECOND;

    Counts sent =
        send(
            new Pace(),
            0,
            1_200,
            now ->
                byMinute.merge(now / minute, 1, Integer::sum) <= 100
                    ? -1
                    : saysWhen ? minute - now % minute : 0);

    assertThat(sent.passed()).isGreaterThan(1_600);
  }

  @Test
  void winsThePaceBackOnceTheLimitIsLifted() {
    Pace pace = new Pace();
    send(pace, 0, 60, bucket(10, 1, 1));
    send(pace, 60, 180, now -> -1);

    assertThat(send(pace, 180, 181, now -> -1).passed()).isGreaterThan(900);
  }
}
