package dev.evalsync.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.Published;
import dev.evalsync.schemas.events.Published.PublishedRevision;
import dev.evalsync.schemas.events.Published.PublishedRow;
import dev.evalsync.schemas.events.UnreadableEventException;
import dev.evalsync.schemas.topics.Cluster;
import dev.evalsync.schemas.topics.Topic;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.function.BiConsumer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;

/** What a dataset's source last published: the revision, and a hash for each row. */
record PublishedState(Optional<PublishedRevision> revision, Map<String, String> rows) {
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  /** Reads it from Kafka. A record that can't be read is passed to {@code setAside}. */
  static PublishedState read(
      Cluster cluster,
      String dataset,
      BiConsumer<ConsumerRecord<byte[], byte[]>, Exception> setAside) {
    Map<String, Published> byKey = new HashMap<>();
    try (KafkaConsumer<byte[], byte[]> reader = cluster.reader()) {
      String topic = cluster.name(Topic.SOURCES);
      TopicPartition partition =
          new TopicPartition(
              topic,
              Topic.SOURCES.partition(dataset.getBytes(UTF_8), reader.partitionsFor(topic).size()));
      long end = highWatermark(cluster, partition);
      long deadline = System.nanoTime() + PATIENCE.toNanos();
      reader.assign(List.of(partition));
      while (reader.position(partition) < end) {
        if (System.nanoTime() > deadline) {
          throw new KafkaException("Reading " + topic + " took too long.");
        }
        for (ConsumerRecord<byte[], byte[]> record : reader.poll(Duration.ofMillis(50))) {
          if (Events.dataset(record.key()).equals(dataset)) {
            apply(record, byKey, setAside);
          }
        }
      }
    }
    Optional<PublishedRevision> revision = Optional.empty();
    Map<String, String> rows = new HashMap<>();
    for (Published event : byKey.values()) {
      if (event instanceof PublishedRow row) {
        rows.put(row.id(), row.hash());
      } else if (event instanceof PublishedRevision last) {
        revision = Optional.of(last);
      }
    }
    return new PublishedState(revision, rows);
  }

  private static void apply(
      ConsumerRecord<byte[], byte[]> record,
      Map<String, Published> byKey,
      BiConsumer<ConsumerRecord<byte[], byte[]>, Exception> setAside) {
    String key = new String(record.key(), UTF_8);
    try {
      if (record.value() == null) {
        byKey.remove(key);
      } else {
        byKey.put(key, Events.read(record.value(), Published.class));
      }
    } catch (UnreadableEventException e) {
      setAside.accept(record, e);
    }
  }

  /** The consumer's own end stops at another source's open transaction, and would look complete. */
  private static long highWatermark(Cluster cluster, TopicPartition partition) {
    Admin admin = cluster.admin();
    try {
      return admin
          .listOffsets(Map.of(partition, OffsetSpec.latest()))
          .partitionResult(partition)
          .toCompletionStage()
          .toCompletableFuture()
          .get()
          .offset();
    } catch (ExecutionException e) {
      throw new KafkaException(e);
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    } finally {
      admin.close(Duration.ZERO);
    }
  }
}
