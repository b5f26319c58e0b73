package dev.evalsync.judge.models;

import java.time.Duration;

/**
 * Finds a server's rate limit from its 429s. Each one pauses all calls and then spaces them out,
 * and the spacing shrinks again with time: slowly at first, near the pace that was refused, and
 * then ever faster, in case the limit was lifted. Times are nanoseconds on the caller's clock.
 */
final class Pace {
  private static final double SMALLEST_GAP = 5e6;
  private static final double LARGEST_GAP = 60e9;
  private static final double LEAST_SLOWING = 1.1;
  private static final double MOST_SLOWING = 2;
  // The pace doubles in the time of this many pauses or gaps, so that probing for the limit costs
  // about a tenth.
  private static final double PAUSES_TO_DOUBLE = 20;
  private static final double LONGEST_TO_DOUBLE = 60e9;

  private boolean limited;
  private long refusedAt;
  private long resumesAt;
  private long nextTurn;
  private double gap;
  private double doublesAfter;
  private boolean answeredSinceRefusal;
  private int fruitlessPauses;

  /** Takes a turn if one is due, and otherwise returns how long to wait before asking again. */
  synchronized long waitAt(long now) {
    if (!limited) {
      return 0;
    }
    long wait = nextTurn - now;
    if (wait <= 0) {
      // A turn that is taken a little late does not delay the next one.
      long spacing = (long) gapAt(now);
      nextTurn = Math.max(nextTurn, now - spacing / 4) + spacing;
    }
    return Math.max(0, wait);
  }

  /** How much of a pause is left. */
  synchronized Duration pauseAt(long now) {
    return Duration.ofNanos(limited ? Math.max(0, resumesAt - now) : 0);
  }

  synchronized void answered() {
    answeredSinceRefusal = true;
  }

  /** Notes a 429, and the wait that it asked for, if any. */
  synchronized void refused(long sentAt, long now, Duration asked) {
    // Requests that were under way together are refused together, which is one signal.
    if (limited && sentAt - refusedAt < 0) {
      resumesAt = Math.max(resumesAt, now + asked.toNanos());
    } else {
      fruitlessPauses = answeredSinceRefusal ? 1 : fruitlessPauses + 1;
      long pause =
          (asked.isZero() ? CallFailedException.backOff(fruitlessPauses, asked) : asked).toNanos();
      // A server that answers nothing at all says nothing about the right pace.
      if (answeredSinceRefusal) {
        double timeLost = limited ? (double) pause / Math.max(1, now - resumesAt) : 0;
        double slowing = Math.min(MOST_SLOWING, Math.max(LEAST_SLOWING, 1 + timeLost));
        gap = Math.min(LARGEST_GAP, Math.max(SMALLEST_GAP, limited ? gapAt(now) : 0) * slowing);
      }
      doublesAfter = Math.min(LONGEST_TO_DOUBLE, PAUSES_TO_DOUBLE * Math.max((double) pause, gap));
      limited = true;
      answeredSinceRefusal = false;
      refusedAt = now;
      resumesAt = now + pause;
    }
    nextTurn = resumesAt;
  }

  private double gapAt(long now) {
    return gap / (1 + Math.pow(Math.max(0, now - resumesAt) / doublesAfter, 3));
  }
}
