package dev.evalsync.topics;

import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Events;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Sends events to the partition where their topic wants them. It is safe to share. */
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

  /** Takes the event's subject out of a compacted topic. */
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

  /** Ends whatever an earlier sender of this name left open, and stops it from sending more. */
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
