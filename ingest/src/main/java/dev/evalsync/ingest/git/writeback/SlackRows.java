package dev.evalsync.ingest.git.writeback;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.RowEvent;
import dev.evalsync.schemas.events.UnreadableEventException;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.topics.Cluster;
import dev.evalsync.schemas.topics.Topic;
import dev.evalsync.schemas.topics.WholeReader;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** The rows of a dataset whose latest revision came from Slack, as Kafka has them now. */
public final class SlackRows implements Supplier<List<Example>> {
  private final Cluster cluster;
  private final String dataset;
  private final Map<String, Example> rows = new LinkedHashMap<>();
  private long next;

  public SlackRows(Cluster cluster, String dataset) {
    this.cluster = cluster;
    this.dataset = dataset;
  }

  /** Reads on from where it stopped. One thread at a time may ask. */
  @Override
  public List<Example> get() {
    try (WholeReader reader = new WholeReader(cluster)) {
      String topic = cluster.name(Topic.EXAMPLES);
      int partition = Topic.EXAMPLES.partition(dataset.getBytes(UTF_8), reader.partitions(topic));
      reader.read(new TopicPartition(topic, partition), next, this::apply);
    }
    return List.copyOf(rows.values());
  }

  private void apply(ConsumerRecord<byte[], byte[]> record) {
    next = record.offset() + 1;
    if (!Events.dataset(record.key()).equals(dataset)) {
      return;
    }
    RowEvent event;
    try {
      event = Events.read(record.value(), RowEvent.class);
    } catch (UnreadableEventException setAsideByTheListener) {
      return;
    }
    if (event instanceof RowEvent.RowSynced row) {
      if (row.origin().source() == Source.SLACK) {
        rows.put(row.example().id(), row.example());
      } else {
        rows.remove(row.example().id());
      }
    } else if (event instanceof RowEvent.RowRemoved removed) {
      rows.remove(removed.id());
    }
  }
}
