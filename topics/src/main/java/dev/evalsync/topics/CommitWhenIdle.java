package dev.evalsync.topics;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.jspecify.annotations.Nullable;

/**
 * Commits as soon as a step has nothing more to do. A commit costs several syncs to disk, so a
 * short interval would starve a backlog, and a long one would delay a single change.
 */
final class CommitWhenIdle {
  /** The longest that output stays uncommitted while records keep coming. */
  static final Duration INTERVAL = Duration.ofSeconds(1);

  private static final Duration TICK = Duration.ofMillis(2);

  private final ProcessorContext<?, ?> context;
  private @Nullable Cancellable watch;
  private long since;
  private long records;
  private long recordsAtLastTick;

  CommitWhenIdle(ProcessorContext<?, ?> context) {
    this.context = context;
  }

  /** Notes that something was done that needs a commit. */
  void worked() {
    if (watch == null) {
      since = context.currentSystemTimeMs();
      records = 0;
      recordsAtLastTick = 0;
      watch = context.schedule(TICK, PunctuationType.WALL_CLOCK_TIME, this::tick);
    }
    records++;
  }

  private void tick(long now) {
    // After many records a short pause usually means more are coming, so wait longer to commit.
    if (records == recordsAtLastTick
        && now - since >= Math.min(records / 2, INTERVAL.toMillis() / 2)) {
      requireNonNull(watch).cancel();
      watch = null;
      context.commit();
    }
    recordsAtLastTick = records;
  }
}
