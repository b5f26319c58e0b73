package dev.evalsync.dashboard.store;

import static java.util.Objects.requireNonNull;

import dev.evalsync.schemas.events.DeadLetter;
import dev.evalsync.schemas.events.EditEvent;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.Label;
import dev.evalsync.schemas.events.RowEvent;
import dev.evalsync.schemas.events.RunEvent;
import dev.evalsync.schemas.events.StatusEvent;
import dev.evalsync.schemas.events.ThreadEvent;
import dev.evalsync.schemas.events.UnreadableEventException;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.DeadLetters;
import dev.evalsync.topics.Sender;
import dev.evalsync.topics.ThreadedStage;
import dev.evalsync.topics.Topic;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.WakeupException;

/** Reads the topics into the database. Offsets are saved in the same transaction as the data. */
public final class ReadModelUpdater extends ThreadedStage {

  private static final Map<Topic, Class<? extends Event>> FOLLOWED =
      Map.of(
          Topic.EXAMPLES,
          RowEvent.class,
          Topic.RESULTS,
          RunEvent.class,
          Topic.STATUS,
          StatusEvent.class,
          Topic.LABELS,
          Label.class,
          Topic.EDITS,
          EditEvent.class,
          Topic.THREADS,
          ThreadEvent.class,
          Topic.DEAD_LETTERS,
          DeadLetter.class);

  private final Database database;
  private final DeadLetters deadLetters;
  private final Cluster cluster;
  private final Projection projection;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final Map<String, Topic> topics = new HashMap<>();

  private volatile boolean caughtUp;

  public ReadModelUpdater(
      Cluster cluster, Database database, Projection projection, DeadLetters deadLetters) {
    super("read model", Duration.ofSeconds(10));
    this.projection = projection;
    this.cluster = cluster;
    this.database = database;
    this.deadLetters = deadLetters;
    this.consumer = cluster.reader();
    FOLLOWED.keySet().forEach(topic -> topics.put(cluster.name(topic), topic));
  }

  @Override
  protected void run() {
    try (consumer;
        Sender sender = cluster.sender()) {
      Map<TopicPartition, Long> behind = new HashMap<>(consumer.endOffsets(resume()));
      long pruneAt = System.nanoTime() + Duration.ofMinutes(10).toNanos();
      while (!thread.stopping()) {
        if (!caughtUp) {
          behind.entrySet().removeIf(end -> consumer.position(end.getKey()) >= end.getValue());
          caughtUp = behind.isEmpty();
        }
        if (caughtUp && System.nanoTime() - pruneAt >= 0) {
          pruneAt = System.nanoTime() + Duration.ofDays(1).toNanos();
          database.write(projection::prune);
        }
        ConsumerRecords<byte[], byte[]> records =
            consumer.poll(Duration.ofMillis(caughtUp ? 1_000 : 50));
        if (!records.isEmpty()) {
          database.write(sql -> apply(sql, records, sender));
        }
      }
    } catch (WakeupException e) {
      // Expected: close() wakes the consumer to end its poll.
    }
  }

  private List<TopicPartition> resume() {
    List<TopicPartition> partitions =
        topics.keySet().stream()
            .flatMap(topic -> consumer.partitionsFor(topic).stream())
            .map(partition -> new TopicPartition(partition.topic(), partition.partition()))
            .toList();
    consumer.assign(partitions);
    for (TopicPartition partition : partitions) {
      String query = "SELECT next FROM offsets WHERE partition = ?";
      database
          .first(query, row -> row.getLong(1), partition.toString())
          .ifPresent(next -> consumer.seek(partition, next));
    }
    return partitions;
  }

  private Set<String> apply(Sql sql, ConsumerRecords<byte[], byte[]> records, Sender sender) {
    Set<String> touched = new HashSet<>();
    for (ConsumerRecord<byte[], byte[]> record : records) {
      Topic topic = requireNonNull(topics.get(record.topic()));
      Event event;
      try {
        event = Events.read(record.value(), requireNonNull(FOLLOWED.get(topic)));
      } catch (UnreadableEventException e) {
        event = deadLetters.of(record, e);
        if (topic != Topic.DEAD_LETTERS) {
          sender.send(Topic.DEAD_LETTERS, event);
        }
      }
      projection.apply(sql, event, record.value());
      if (touched.add(event.dataset())) {
        sql.update("INSERT OR IGNORE INTO datasets VALUES (?)", event.dataset());
      }
    }
    String save = "INSERT OR REPLACE INTO offsets VALUES (?, ?)";
    records
        .nextOffsets()
        .forEach((partition, next) -> sql.update(save, partition.toString(), next.offset()));
    return touched;
  }

  @Override
  public boolean ready() {
    return caughtUp && !failed();
  }

  @Override
  public void close() {
    consumer.wakeup();
    super.close();
  }
}
