package dev.evalsync.ingest.reply;

import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.UnreadableEventException;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.PartitionReader;
import dev.evalsync.topics.Topic;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads one dataset's events from a topic. Each call continues where the last one stopped. */
public final class DatasetTopicReader<E extends Event> implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(DatasetTopicReader.class);

  private final Cluster cluster;
  private final Topic topic;
  private final String dataset;
  private final Class<E> kind;
  private final Lock lock = new ReentrantLock();
  private @Nullable PartitionReader reader;
  private long next;

  public DatasetTopicReader(Cluster cluster, Topic topic, String dataset, Class<E> kind) {
    this.cluster = cluster;
    this.topic = topic;
    this.dataset = dataset;
    this.kind = kind;
  }

  /** Hands over the new events, or throws {@link CannotFinishException} if Kafka is down. */
  public void catchUp(Consumer<E> each) {
    lock.lock();
    try {
      if (reader == null) {
        reader = new PartitionReader(cluster);
      }
      reader.read(reader.partitionOf(topic, dataset), next, record -> handOver(record, each));
    } catch (KafkaException e) {
      throw new CannotFinishException(
          "Can't read " + cluster.name(topic) + ": " + Texts.sentence(Texts.rootMessage(e)), e);
    } finally {
      lock.unlock();
    }
  }

  private void handOver(ConsumerRecord<byte[], byte[]> record, Consumer<E> each) {
    next = record.offset() + 1;
    try {
      if (dataset.equals(Events.dataset(record.key()))) {
        each.accept(Events.read(record.value(), kind));
      }
    } catch (UnreadableEventException e) {
      LOG.debug("The topic's listener sets this record aside", e);
    }
  }

  /** Gives up after a second if a read is blocked on a lost broker. */
  @Override
  public void close() {
    try {
      if (lock.tryLock(1, TimeUnit.SECONDS)) {
        try {
          if (reader != null) {
            reader.close();
            reader = null;
          }
        } finally {
          lock.unlock();
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
