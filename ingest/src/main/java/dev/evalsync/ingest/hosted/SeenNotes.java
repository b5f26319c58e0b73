package dev.evalsync.ingest.hosted;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.RowEvent;
import dev.evalsync.schemas.events.UnreadableEventException;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Notes;
import dev.evalsync.schemas.topics.Cluster;
import dev.evalsync.schemas.topics.Topic;
import dev.evalsync.schemas.topics.WholeReader;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The notes that the service has seen on a dataset's rows, which tell an old copy from a rewrite.
 */
public final class SeenNotes {
  private static final Logger LOG = LoggerFactory.getLogger(SeenNotes.class);

  private final Cluster cluster;
  private final String dataset;
  private final Map<String, Set<String>> hashes = new HashMap<>();
  private long next;

  public SeenNotes(Cluster cluster, String dataset) {
    this.cluster = cluster;
    this.dataset = dataset;
  }

  Set<String> of(String id) {
    return hashes.getOrDefault(id, Set.of());
  }

  /** Reads the revisions that were added since the last call. */
  void catchUp() {
    String topic = cluster.name(Topic.EXAMPLES);
    String prefix = dataset + "/row/";
    try (WholeReader reader = new WholeReader(cluster)) {
      int partition = Topic.EXAMPLES.partition(prefix.getBytes(UTF_8), reader.partitions(topic));
      reader.read(
          new TopicPartition(topic, partition),
          next,
          record -> {
            next = record.offset() + 1;
            if (record.key() != null
                && record.value() != null
                && new String(record.key(), UTF_8).startsWith(prefix)) {
              remember(record.value());
            }
          });
    }
  }

  private void remember(byte[] value) {
    try {
      if (Events.read(value, RowEvent.class) instanceof RowEvent.RowSynced synced) {
        Example row = synced.example();
        row.note()
            .map(Notes::hash)
            .ifPresent(hashes.computeIfAbsent(row.id(), id -> new HashSet<>())::add);
      }
    } catch (UnreadableEventException e) {
      LOG.debug("Passed over a revision, which the dashboard sets aside as a dead letter", e);
    }
  }
}
