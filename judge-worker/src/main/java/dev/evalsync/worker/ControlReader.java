package dev.evalsync.worker;

import dev.evalsync.schemas.events.Control;
import dev.evalsync.schemas.events.DeadLetter;
import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.UnreadableEventException;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.DeadLetters;
import dev.evalsync.topics.Topic;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;

/** Follows every partition of the controls topic, from its start. */
final class ControlReader implements AutoCloseable {
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final String topic;
  private final Controls controls;
  private final Consumer<DeadLetter> setAside;
  private final DeadLetters deadLetters;

  ControlReader(
      Cluster cluster, Controls controls, DeadLetters deadLetters, Consumer<DeadLetter> setAside) {
    this.consumer = cluster.reader();
    this.topic = cluster.name(Topic.CONTROLS);
    this.controls = controls;
    this.deadLetters = deadLetters;
    this.setAside = setAside;
  }

  /** Reads all that is there, so that what was stopped before a crash stays stopped. */
  void catchUp(BooleanSupplier stopping) {
    consumer.assign(
        consumer.partitionsFor(topic).stream()
            .map(partition -> new TopicPartition(topic, partition.partition()))
            .toList());
    Map<TopicPartition, Long> behind = new HashMap<>(consumer.endOffsets(consumer.assignment()));
    while (!stopping.getAsBoolean()) {
      behind.entrySet().removeIf(end -> consumer.position(end.getKey()) >= end.getValue());
      if (behind.isEmpty()) {
        return;
      }
      read(Duration.ofMillis(20));
    }
  }

  void read(Duration wait) {
    for (ConsumerRecord<byte[], byte[]> record : consumer.poll(wait)) {
      try {
        controls.apply(Events.read(record.value(), Control.class));
      } catch (UnreadableEventException e) {
        setAside.accept(deadLetters.of(record, e));
      }
    }
  }

  @Override
  public void close() {
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }
}
