package dev.evalsync.schemas.events;

import com.fasterxml.jackson.annotation.JsonTypeName;
import java.time.Instant;

/**
 * A record that a stage could not use, set aside so that its partition goes on.
 *
 * @param dataset from the record's key, or {@link #UNKNOWN}
 * @param record the record's value in Base64, cut short if it would not fit
 */
@JsonTypeName("dead_letter")
public record DeadLetter(
    String dataset,
    String topic,
    int partition,
    long offset,
    String cause,
    Instant at,
    String record)
    implements Event {
  /** Stands for the dataset when the key names none. No dataset can have this name. */
  public static final String UNKNOWN = "_unknown";

  /** For a reader that only lists it; the record, which can be large, stays on the topic. */
  public DeadLetter withoutRecord() {
    return new DeadLetter(dataset, topic, partition, offset, cause, at, "");
  }

  @Override
  public String subject() {
    return topic + "/" + partition + "/" + offset;
  }
}
