package dev.evalsync.ingest.source;

import dev.evalsync.ingest.reply.Alert;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.topics.ThreadedStage;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads one source at an interval, and at once when woken, and publishes what changed. */
public final class SourcePoller extends ThreadedStage {
  private static final Logger LOG = LoggerFactory.getLogger(SourcePoller.class);

  private static final Duration AFTER_KAFKA_FAILED = Duration.ofMillis(500);
  private static final Duration AFTER_SOURCE_FAILED = Duration.ofSeconds(15);

  private final RowSource source;
  private final SourcePublisher publisher;
  private final Duration interval;
  private final Alert alert;
  private final Clock clock;

  private final AtomicLong lastReadSecond = new AtomicLong();

  private final Queue<CountDownLatch> waiting = new ConcurrentLinkedQueue<>();
  private volatile String published = "";
  private volatile boolean connected;

  public SourcePoller(
      RowSource source,
      SourcePublisher publisher,
      Duration interval,
      Alert alert,
      Clock clock,
      MeterRegistry metrics) {
    super("source " + publisher.dataset(), Duration.ofSeconds(3));
    this.alert = alert;
    this.source = source;
    this.publisher = publisher;
    this.interval = interval;
    this.clock = clock;

    ChangeLog.changeCounter(metrics, publisher.dataset(), source.kind());
    Gauge.builder("evalsync.source.last.read.timestamp", lastReadSecond::get)
        .baseUnit("seconds")
        .description("When the source was last read without a problem")
        .tag("dataset", publisher.dataset())
        .register(metrics);
  }

  @Override
  protected void run() throws InterruptedException {
    try (source;
        publisher) {
      while (!thread.stopping()) {
        List<CountDownLatch> served =
            Stream.generate(waiting::poll).takeWhile(Objects::nonNull).toList();
        Duration rest = poll();
        served.forEach(CountDownLatch::countDown);
        thread.rest(rest);
      }
    }
  }

  /**
   * Returns once this revision is published, or the source has been read anew. Any thread may call
   * it. Returns false if that takes too long.
   */
  public boolean catchUp(String revision) throws InterruptedException {
    if (published.equals(revision)) {
      return true;
    }
    CountDownLatch polled = new CountDownLatch(1);
    waiting.add(polled);
    wake();
    return polled.await(1, TimeUnit.MINUTES);
  }

  /** The revision whose rows the dataset holds. A newer one may be unreadable. */
  public Optional<String> published() {
    return Optional.of(published).filter(revision -> !revision.isEmpty());
  }

  /** Returns how long to wait for the next poll. */
  private Duration poll() {
    try {
      Optional<String> known = publisher.knownRevision();
      published = known.orElse("");
      connected = true;
      return publishChanges(known)
          ? interval
          : Collections.min(List.of(interval, AFTER_SOURCE_FAILED));
    } catch (KafkaException e) {
      LOG.info("Publishing {} failed and is tried again: {}", publisher.dataset(), e.toString());
      publisher.close();
      return AFTER_KAFKA_FAILED;
    }
  }

  /** Returns false if the source can't be read. Its last good rows then stay in the dataset. */
  private boolean publishChanges(Optional<String> known) {
    Instant now = clock.instant();
    Optional<RowSource.Snapshot> snapshot;
    try {
      snapshot = source.read(known);
    } catch (RuntimeException e) {
      if (!thread.stopping()) {
        alert.raise(e, "", "Reading the source");
      }
      return false;
    }
    if (snapshot.filter(read -> read.dataset().rows().isEmpty()).isPresent()
        && publisher.publishedRows() > 0) {
      String why =
          "The source holds no rows now, so its last "
              + Texts.count(publisher.publishedRows(), "row")
              + " stay. Put them or another row back, or remove the dataset with 'evalsync erase'.";
      source.refused(snapshot.get().revision(), why);
      alert.raise(why);
      return false;
    }
    snapshot.ifPresent(
        read ->
            publisher.publish(
                read, new Origin(source.kind(), read.revision(), read.author(), now)));
    snapshot.ifPresent(read -> published = read.revision());
    lastReadSecond.set(now.getEpochSecond());
    alert.clear();
    return true;
  }

  @Override
  public boolean ready() {
    return connected;
  }
}
