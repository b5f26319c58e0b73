package dev.evalsync.ingest.reply;

import static java.util.Objects.requireNonNull;

import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.UnreadableEventException;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.DeadLetters;
import dev.evalsync.topics.Sender;
import dev.evalsync.topics.ThreadedStage;
import dev.evalsync.topics.Topic;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Consumes topics in order to reply to an outside system. All processes share one consumer group,
 * so each event goes to one of them, in its partition's order. Delivery is at least once: a crash
 * just after a reply repeats it. A new group starts at the oldest event.
 */
public final class TopicListener extends ThreadedStage {
  private static final Logger LOG = LoggerFactory.getLogger(TopicListener.class);
  private static final Duration FIRST_WAIT = Duration.ofMillis(500);
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(30);

  private final Cluster cluster;
  private final Map<String, Class<? extends Event>> eventTypes = new HashMap<>();
  private final Handler handler;
  private final DeadLetters deadLetters;
  private final Map<TopicPartition, Backoff> backoffs = new HashMap<>();

  private volatile boolean assigned;

  /** What to do with an event. One thread calls it, and it should return within a minute. */
  public interface Handler {
    /**
     * To receive the same event again later, throw {@link CannotFinishException}. Its partition is
     * paused meanwhile, and the handler must raise any alert itself. Any other exception sends the
     * event to the dead letters.
     */
    void handle(Event event);
  }

  private record Backoff(Duration pause, long untilNanos) {}

  /** {@code topics} gives the kind of event that belongs on each. */
  public TopicListener(
      Cluster cluster,
      String group,
      Map<Topic, Class<? extends Event>> topics,
      Handler handler,
      DeadLetters deadLetters) {
    super(group, Duration.ofSeconds(10));
    this.cluster = cluster;

    this.handler = handler;
    this.deadLetters = deadLetters;
    topics.forEach((topic, kind) -> eventTypes.put(cluster.name(topic), kind));
  }

  @Override
  protected void run() {
    KafkaConsumer<byte[], byte[]> consumer = cluster.groupMember(name());
    try (Sender sender = cluster.sender()) {
      consumer.subscribe(
          eventTypes.keySet(),
          new ConsumerRebalanceListener() {
            @Override
            public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
              assigned = true;
            }

            @Override
            public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
              backoffs.keySet().removeAll(partitions);
            }
          });
      while (!thread.stopping()) {
        consumer.resume(
            backoffs.entrySet().stream()
                .filter(backoff -> System.nanoTime() - backoff.getValue().untilNanos() >= 0)
                .map(Map.Entry::getKey)
                .toList());
        ConsumerRecords<byte[], byte[]> records = consumer.poll(Duration.ofMillis(100));
        records
            .partitions()
            .forEach(partition -> deliver(consumer, partition, records.records(partition), sender));
      }
    } finally {
      consumer.close(
          CloseOptions.timeout(Duration.ofSeconds(2))
              .withGroupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP));
    }
  }

  private void deliver(
      KafkaConsumer<byte[], byte[]> consumer,
      TopicPartition partition,
      List<ConsumerRecord<byte[], byte[]>> records,
      Sender sender) {
    long next = records.get(0).offset();
    // With a slow handler, poll again early, so that the consumer stays in its group.
    long yieldAt = System.nanoTime() + Duration.ofMillis(200).toNanos();
    for (ConsumerRecord<byte[], byte[]> record : records) {
      if (thread.stopping()
          || System.nanoTime() - yieldAt > 0
          || !handled(record, partition, sender)) {
        consumer.seek(partition, record.offset());
        break;
      }
      next = record.offset() + 1;
    }
    if (backoffs.containsKey(partition)) {
      consumer.pause(List.of(partition));
    }
    consumer.commitAsync(Map.of(partition, new OffsetAndMetadata(next)), null);
  }

  private boolean handled(
      ConsumerRecord<byte[], byte[]> record, TopicPartition partition, Sender sender) {
    Backoff before = backoffs.remove(partition);
    try {
      if (record.value() != null) {
        handler.handle(Events.read(record.value(), requireNonNull(eventTypes.get(record.topic()))));
      }
    } catch (CannotFinishException e) {
      if (before == null) {
        LOG.info("The {} listener waits: {}", name(), e.getMessage());
      }
      Duration pause =
          before == null
              ? FIRST_WAIT
              : Collections.min(List.of(before.pause().multipliedBy(2), LONGEST_WAIT));
      backoffs.put(partition, new Backoff(pause, System.nanoTime() + pause.toNanos()));
      return false;
    } catch (UnreadableEventException | RuntimeException e) {
      sender.send(Topic.DEAD_LETTERS, deadLetters.of(record, e)).join();
    }
    return true;
  }

  @Override
  public boolean ready() {
    return assigned;
  }
}
