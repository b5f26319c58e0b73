package dev.evalsync.ingest.source;

import static java.util.Objects.requireNonNull;

import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.StatusEvent.ProblemCleared;
import dev.evalsync.schemas.events.StatusEvent.ProblemRaised;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.topics.Stage;
import dev.evalsync.topics.StageThread;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Looks at one source now and then, and at once when woken, and publishes what changed. */
public final class SourcePoller implements Stage {
  private static final Logger LOG = LoggerFactory.getLogger(SourcePoller.class);
  private static final String ABOUT = "source";
  private static final Duration AFTER_KAFKA_FAILED = Duration.ofMillis(500);
  private static final Duration AFTER_SOURCE_FAILED = Duration.ofSeconds(15);

  private final RowSource source;
  private final SourcePublisher publisher;
  private final Duration interval;
  private final Clock clock;

  private final AtomicLong lastReadSecond = new AtomicLong();
  private final StageThread thread;
  // The problem as last reported, "" for none, or null while that is unknown.
  private @Nullable String reported;
  private volatile boolean connected;

  public SourcePoller(
      RowSource source,
      SourcePublisher publisher,
      Duration interval,
      Clock clock,
      MeterRegistry metrics) {
    this.source = source;
    this.publisher = publisher;
    this.interval = interval;
    this.clock = clock;
    this.thread = new StageThread("source " + publisher.dataset(), this::poll);
    ChangeLog.changeCounter(metrics, publisher.dataset(), source.kind());
    Gauge.builder("evalsync.source.last.read.timestamp", lastReadSecond::get)
        .baseUnit("seconds")
        .description("When the source was last read without a problem")
        .tag("dataset", publisher.dataset())
        .register(metrics);
  }

  public SourcePoller start() {
    thread.start();
    return this;
  }

  /** Asks for a look. Calls that arrive during one are served by one more. */
  public void wake() {
    thread.wake();
  }

  private void poll() throws InterruptedException {
    try (source;
        publisher) {
      while (!thread.stopping()) {
        thread.rest(lookOnce());
      }
    }
  }

  /** Returns how long to wait for the next look. */
  private Duration lookOnce() {
    try {
      Optional<String> known = publisher.knownRevision();
      connected = true;
      String problem = publishChanges(known);
      report(problem);
      return problem.isEmpty() || interval.compareTo(AFTER_SOURCE_FAILED) < 0
          ? interval
          : AFTER_SOURCE_FAILED;
    } catch (KafkaException e) {
      LOG.info("Publishing {} failed and is tried again: {}", publisher.dataset(), e.toString());
      publisher.close();
      return AFTER_KAFKA_FAILED;
    }
  }

  /** Returns the source's problem, or "" if it has none. */
  private String publishChanges(Optional<String> known) {
    Instant now = clock.instant();
    Optional<RowSource.Snapshot> snapshot;
    try {
      snapshot = source.read(known);
    } catch (InvalidInputException | CannotFinishException e) {
      return requireNonNull(e.getMessage());
    } catch (RuntimeException e) {
      LOG.error("Reading {} failed unexpectedly", publisher.dataset(), e);
      return "Reading the source failed unexpectedly: " + Texts.rootMessage(e);
    }
    snapshot.ifPresent(
        read ->
            publisher.publish(
                read, new Origin(source.kind(), read.revision(), read.author(), now)));
    lastReadSecond.set(now.getEpochSecond());
    return "";
  }

  private void report(String problem) {
    if (problem.equals(reported) || thread.stopping()) {
      return;
    }
    String dataset = publisher.dataset();
    if (problem.isEmpty()) {
      publisher.report(new ProblemCleared(dataset, ABOUT));
    } else {
      LOG.warn("The source of {} can't be read, so its last good rows stay. {}", dataset, problem);
      publisher.report(
          new ProblemRaised(dataset, ABOUT, Texts.shorten(problem, 20_000), clock.instant()));
    }
    reported = problem;
  }

  @Override
  public String name() {
    return "source " + publisher.dataset();
  }

  @Override
  public boolean ready() {
    return connected;
  }

  @Override
  public boolean failed() {
    return thread.failed();
  }

  @Override
  public void close() {
    thread.stop(Duration.ofSeconds(3));
  }
}
