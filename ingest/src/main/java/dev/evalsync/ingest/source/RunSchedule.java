package dev.evalsync.ingest.source;

import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.events.Change.RunRequested;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Run;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Requests a full run at every multiple of an interval since the Unix epoch. Every ingest process
 * uses the same run id, so the run starts once.
 */
public final class RunSchedule implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RunSchedule.class);

  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(job -> new Thread(job, "evalsync-schedule"));
  private final String dataset;
  private final long everyMillis;
  private final ChangeLog log;
  private final Clock clock;
  private long lastSlot;

  public RunSchedule(String dataset, Duration every, ChangeLog log, Clock clock) {
    this.dataset = dataset;
    this.everyMillis = every.toMillis();
    this.log = log;
    this.clock = clock;
    this.lastSlot = clock.millis() / everyMillis;
    timer.scheduleWithFixedDelay(this::requestIfDue, 1, 1, TimeUnit.SECONDS);
  }

  private void requestIfDue() {
    long slot = clock.millis() / everyMillis;
    if (slot <= lastSlot) {
      return;
    }
    Instant due = Instant.ofEpochMilli(slot * everyMillis);
    Origin origin = new Origin(Source.API, null, "the schedule", clock.instant());
    try {
      log.append(List.of(new RunRequested(dataset, origin, Run.scheduledId(dataset, due))));
      lastSlot = slot;
    } catch (CannotFinishException e) {
      LOG.info("The scheduled run of {} is asked for again: {}", dataset, e.getMessage());
    }
  }

  @Override
  public void close() {
    timer.shutdownNow();
  }
}
