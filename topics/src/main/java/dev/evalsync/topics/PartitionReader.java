package dev.evalsync.topics;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;

/**
 * Reads a partition up to its end offset, waiting for open transactions so that nothing is missed.
 */
public final class PartitionReader implements AutoCloseable {
  // Longer than any transaction may stay open.
  private static final Duration STALL_TIMEOUT = Duration.ofMinutes(3);

  private final Cluster cluster;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final Admin admin;

  public PartitionReader(Cluster cluster) {
    this.cluster = cluster;
    this.consumer = cluster.catchUpReader();
    this.admin = cluster.admin();
  }

  /** How many partitions the topic has; 0 if it does not exist. */
  public int partitions(String topic) {
    return consumer.partitionsFor(topic).size();
  }

  /** The partition that holds a dataset's events, in a topic that is partitioned by dataset. */
  public TopicPartition partitionOf(Topic topic, String dataset) {
    String name = cluster.name(topic);
    return new TopicPartition(name, topic.partition(dataset.getBytes(UTF_8), partitions(name)));
  }

  /** Gives every committed record from offset {@code from}, or from the oldest that is left. */
  public void read(
      TopicPartition partition, long from, Consumer<ConsumerRecord<byte[], byte[]>> each) {
    // The consumer's own end stops at an open transaction, and would look complete.
    long end =
        await(admin.listOffsets(Map.of(partition, OffsetSpec.latest())).partitionResult(partition))
            .offset();
    consumer.assign(List.of(partition));
    consumer.seek(partition, from);
    long deadline = System.nanoTime() + STALL_TIMEOUT.toNanos();
    while (consumer.position(partition) < end) {
      ConsumerRecords<byte[], byte[]> records = consumer.poll(Duration.ofMillis(50));
      records.forEach(each);
      if (!records.isEmpty()) {
        deadline = System.nanoTime() + STALL_TIMEOUT.toNanos();
      } else if (System.nanoTime() - deadline > 0) {
        throw new KafkaException("Reading " + partition + " makes no progress.");
      }
    }
  }

  /** Waits for the broker's reply; a failure becomes a {@link KafkaException}. */
  public static <T> T await(KafkaFuture<T> reply) {
    try {
      return reply.get();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof KafkaException cause ? cause : new KafkaException(e);
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
    // Close without waiting, since a long-poll fetch may still be pending at the broker.
    consumer.close(org.apache.kafka.clients.consumer.CloseOptions.timeout(Duration.ZERO));
  }
}
