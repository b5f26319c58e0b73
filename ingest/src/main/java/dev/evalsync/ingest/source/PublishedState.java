package dev.evalsync.ingest.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.Published;
import dev.evalsync.schemas.events.Published.PublishedRevision;
import dev.evalsync.schemas.events.Published.PublishedRow;
import dev.evalsync.schemas.events.UnreadableEventException;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.PartitionReader;
import dev.evalsync.topics.Topic;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** What a dataset's source last published: the revision, and a hash for each row. */
record PublishedState(Optional<PublishedRevision> revision, Map<String, String> rows) {

  /** Reads it from Kafka. A record that can't be read is passed to {@code setAside}. */
  static PublishedState read(
      Cluster cluster,
      String dataset,
      BiConsumer<ConsumerRecord<byte[], byte[]>, Exception> setAside) {
    Map<String, Published> byKey = new HashMap<>();
    try (PartitionReader reader = new PartitionReader(cluster)) {
      String topic = cluster.name(Topic.SOURCES);
      TopicPartition partition =
          new TopicPartition(
              topic, Topic.SOURCES.partition(dataset.getBytes(UTF_8), reader.partitions(topic)));
      reader.read(
          partition,
          0,
          record -> {
            if (Events.dataset(record.key()).equals(dataset)) {
              apply(record, byKey, setAside);
            }
          });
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
}
