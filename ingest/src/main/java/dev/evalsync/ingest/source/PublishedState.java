package dev.evalsync.ingest.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.Published;
import dev.evalsync.schemas.events.Published.PublishedRevision;
import dev.evalsync.schemas.events.Published.PublishedRow;
import dev.evalsync.schemas.events.UnreadableEventException;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.DeadLetters;
import dev.evalsync.topics.PartitionReader;
import dev.evalsync.topics.Sender;
import dev.evalsync.topics.Topic;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** What a dataset's source last published: the revision, and a hash for each row. */
record PublishedState(Optional<PublishedRevision> revision, Map<String, String> rows) {

  /** Reads it from Kafka. A record that can't be read goes to the dead letters. */
  static PublishedState read(
      Cluster cluster, String dataset, Sender sender, DeadLetters deadLetters) {
    Map<String, Published> byKey = new HashMap<>();
    try (PartitionReader reader = new PartitionReader(cluster)) {
      reader.read(
          reader.partitionOf(Topic.SOURCES, dataset),
          0,
          record -> {
            try {
              if (Events.dataset(record.key()).equals(dataset)) {
                apply(record, byKey);
              }
            } catch (UnreadableEventException e) {
              sender.atomically(() -> sender.send(Topic.DEAD_LETTERS, deadLetters.of(record, e)));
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

  private static void apply(ConsumerRecord<byte[], byte[]> record, Map<String, Published> byKey)
      throws UnreadableEventException {
    String key = new String(record.key(), UTF_8);
    if (record.value() == null) {
      byKey.remove(key);
    } else {
      byKey.put(key, Events.read(record.value(), Published.class));
    }
  }
}
