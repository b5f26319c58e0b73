package dev.evalsync.topics;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.DeadLetter;
import dev.evalsync.schemas.events.Events;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.util.Arrays;
import java.util.Base64;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes, counts and logs the dead letter for a record that a stage cannot use. */
public final class DeadLetters {
  private static final Logger LOG = LoggerFactory.getLogger(DeadLetters.class);

  private final MeterRegistry metrics;
  private final Clock clock;

  public DeadLetters(MeterRegistry metrics, Clock clock) {
    this.metrics = metrics;
    this.clock = clock;
  }

  /**
   * Puts the counter on {@code /metrics} at zero, so that the first dead letter shows as an
   * increase.
   */
  public Counter counter(String dataset) {
    return Counter.builder("evalsync.dead.letters")
        .description("Records that could not be read")
        .tag("dataset", dataset)
        .register(metrics);
  }

  /** The caller sends the result to {@link Topic#DEAD_LETTERS}. */
  public DeadLetter of(ConsumerRecord<byte[], byte[]> record, Exception error) {
    String dataset = Events.dataset(record.key());
    String cause = Texts.rootMessage(error);
    counter(dataset).increment();
    LOG.warn(
        "Set aside record {} of {}-{}: {}",
        record.offset(),
        record.topic(),
        record.partition(),
        cause);
    byte[] value = requireNonNullElse(record.value(), new byte[0]);
    byte[] kept = Arrays.copyOf(value, Math.min(value.length, Topic.MAX_RECORD_BYTES / 2));
    return new DeadLetter(
        dataset,
        record.topic(),
        record.partition(),
        record.offset(),
        cause,
        clock.instant(),
        Base64.getEncoder().encodeToString(kept));
  }
}
