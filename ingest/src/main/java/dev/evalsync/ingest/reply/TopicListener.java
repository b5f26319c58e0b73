package dev.evalsync.ingest.reply;

import static java.util.Objects.requireNonNull;

import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.UnreadableEventException;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.DeadLetters;
import dev.evalsync.topics.Sender;
import dev.evalsync.topics.Stage;
import dev.evalsync.topics.StageThread;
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
 * Follows topics to carry news back to an outside system. All processes share one group, so each
 * event goes to one of them, in its partition's order, and at least once: a crash just after a
 * reply was sent repeats it. A new group begins with the oldest event that is kept.
 */
public final class TopicListener implements Stage {
  private static final Logger LOG = LoggerFactory.getLogger(TopicListener.class);
  private static final Duration FIRST_WAIT = Duration.ofMillis(500);
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(30);

  private final String group;
  private final Cluster cluster;
  private final Map<String, Class<? extends Event>> kinds = new HashMap<>();
  private final Handler handler;
  private final DeadLetters deadLetters;
  private final Map<TopicPartition, Hold> held = new HashMap<>();
  private final StageThread thread;
  private volatile boolean assigned;

  /** What to do with an event. One thread calls it, and it should return within a minute. */
  public interface Handler {
    /**
     * To have the same event again later, throw {@link CannotFinishException}; its partition waits
     * meanwhile, and telling people why is up to the handler. Any other exception sets the event
     * aside as a dead letter.
     */
    void handle(Event event);
  }

  private record Hold(Duration pause, long untilNanos) {}

  /** {@code topics} gives the kind of event that belongs on each. */
  public TopicListener(
      Cluster cluster,
      String group,
      Map<Topic, Class<? extends Event>> topics,
      Handler handler,
      DeadLetters deadLetters) {
    this.cluster = cluster;
    this.group = group;
    this.handler = handler;
    this.deadLetters = deadLetters;
    topics.forEach((topic, kind) -> kinds.put(cluster.name(topic), kind));
    this.thread = new StageThread(group + " listener", this::listen);
  }

  public TopicListener start() {
    thread.start();
    return this;
  }

  private void listen() {
    KafkaConsumer<byte[], byte[]> consumer = cluster.groupMember(group);
    try (Sender sender = cluster.sender()) {
      consumer.subscribe(
          kinds.keySet(),
          new ConsumerRebalanceListener() {
            @Override
            public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
              assigned = true;
            }

            @Override
            public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
              held.keySet().removeAll(partitions);
            }
          });
      while (!thread.stopping()) {
        consumer.resume(
            held.entrySet().stream()
                .filter(hold -> System.nanoTime() - hold.getValue().untilNanos() >= 0)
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
    // A slow handler gives the thread back, so that the consumer keeps its place in the group.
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
    if (held.containsKey(partition)) {
      consumer.pause(List.of(partition));
    }
    consumer.commitAsync(Map.of(partition, new OffsetAndMetadata(next)), null);
  }

  private boolean handled(
      ConsumerRecord<byte[], byte[]> record, TopicPartition partition, Sender sender) {
    Hold before = held.remove(partition);
    try {
      if (record.value() != null) {
        handler.handle(Events.read(record.value(), requireNonNull(kinds.get(record.topic()))));
      }
    } catch (CannotFinishException e) {
      if (before == null) {
        LOG.info("The {} listener waits: {}", group, e.getMessage());
      }
      Duration pause =
          before == null
              ? FIRST_WAIT
              : Collections.min(List.of(before.pause().multipliedBy(2), LONGEST_WAIT));
      held.put(partition, new Hold(pause, System.nanoTime() + pause.toNanos()));
      return false;
    } catch (UnreadableEventException | RuntimeException e) {
      sender.send(Topic.DEAD_LETTERS, deadLetters.of(record, e)).join();
    }
    return true;
  }

  @Override
  public String name() {
    return group;
  }

  @Override
  public boolean ready() {
    return assigned;
  }

  @Override
  public boolean failed() {
    return thread.failed();
  }

  @Override
  public void close() {
    thread.stop(Duration.ofSeconds(10));
  }
}
