package dev.evalsync.topics;

import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Events;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** A thread-safe producer of events, which picks the partition that each topic prescribes. */
public final class Sender implements AutoCloseable {
  private final Cluster cluster;
  private final Producer<byte[], byte[]> producer;
  private boolean fencedOthers;

  Sender(Cluster cluster, Producer<byte[], byte[]> producer) {
    this.cluster = cluster;
    this.producer = producer;
  }

  /** Completes when Kafka has the event. Within a transaction, the commit reports any failure. */
  public CompletableFuture<@Nullable Void> send(Topic topic, Event event) {
    return send(topic, Events.key(event), Events.value(event));
  }

  /** Sends a tombstone, which removes the event's key from a compacted topic. */
  public CompletableFuture<@Nullable Void> retract(Topic topic, Event event) {
    return send(topic, Events.key(event), null);
  }

  private CompletableFuture<@Nullable Void> send(Topic topic, byte[] key, byte @Nullable [] value) {
    String name = cluster.name(topic);
    int partition = topic.partition(key, producer.partitionsFor(name).size());
    CompletableFuture<@Nullable Void> sent = new CompletableFuture<>();
    producer.send(
        new ProducerRecord<>(name, partition, key, value),
        (metadata, error) -> {
          if (error == null) {
            sent.complete(null);
          } else {
            sent.completeExceptionally(error);
          }
        });
    return sent;
  }

  /** Aborts any open transaction of an earlier sender with this transactional id, and fences it. */
  public synchronized void fenceOthers() {
    if (!fencedOthers) {
      producer.initTransactions();
      fencedOthers = true;
    }
  }

  /**
   * Readers see all that {@code sends} sends, or none of it. After a {@link KafkaException}, close
   * this sender: the next one of its name settles the transaction.
   */
  public synchronized void atomically(Runnable sends) {
    fenceOthers();
    producer.beginTransaction();
    sends.run();
    producer.commitTransaction();
  }

  @Override
  public void close() {
    producer.close(Duration.ofSeconds(2));
  }
}
