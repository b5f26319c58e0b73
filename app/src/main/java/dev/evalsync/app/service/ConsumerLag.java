package dev.evalsync.app.service;

import static java.util.Objects.requireNonNull;

import dev.evalsync.schemas.topics.Cluster;
import dev.evalsync.schemas.topics.Stage;
import dev.evalsync.schemas.topics.Topic;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * How far each stage is behind. It asks the broker and not the stage, so it is still reported when
 * the stage's own processes are gone. A broker that does not answer makes the process not ready.
 */
final class ConsumerLag implements Stage {
  private static final Logger LOG = LoggerFactory.getLogger(ConsumerLag.class);

  private static final long EVERY_SECONDS = 10;

  private final Cluster cluster;
  private final Admin admin;
  private final Map<Topic, Double> lags = new ConcurrentHashMap<>();
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(job -> new Thread(job, "evalsync-lag"));

  private volatile boolean answered = true;

  ConsumerLag(Cluster cluster, MeterRegistry metrics) {
    this.cluster = cluster;
    this.admin = cluster.admin();
    Set.copyOf(Topic.QUEUES.values())
        .forEach(
            stage ->
                Gauge.builder("evalsync.consumer.lag", () -> lag(stage))
                    .description("Records that a stage has yet to finish")
                    .tag("stage", stage)
                    .register(metrics));
    timer.scheduleWithFixedDelay(
        () -> Topic.QUEUES.forEach(this::measure), 1, EVERY_SECONDS, TimeUnit.SECONDS);
  }

  private double lag(String stage) {
    return Topic.QUEUES.entrySet().stream()
        .filter(queue -> queue.getValue().equals(stage))
        .mapToDouble(queue -> lags.getOrDefault(queue.getKey(), Double.NaN))
        .sum();
  }

  private void measure(Topic topic, String stage) {
    try {
      String name = cluster.name(topic);
      Map<TopicPartition, OffsetSpec> latest = new HashMap<>();
      requireNonNull(await(admin.describeTopics(List.of(name)).allTopicNames()).get(name))
          .partitions()
          .forEach(
              partition ->
                  latest.put(new TopicPartition(name, partition.partition()), OffsetSpec.latest()));
      Map<TopicPartition, OffsetAndMetadata> committed =
          await(
              admin
                  .listConsumerGroupOffsets(cluster.prefix() + stage)
                  .partitionsToOffsetAndMetadata());
      double lag = 0;
      for (var end : await(admin.listOffsets(latest).all()).entrySet()) {
        OffsetAndMetadata done = committed.get(end.getKey());
        // The last offset can be a transaction's marker, which nobody has to read.
        lag += Math.max(0, end.getValue().offset() - 1 - (done == null ? 0 : done.offset()));
      }
      lags.put(topic, lag);
      answered = true;
    } catch (ExecutionException | TimeoutException | KafkaException e) {
      LOG.debug("The lag of {} is unknown", stage, e);
      lags.remove(topic);
      answered = false;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static <T> T await(KafkaFuture<T> reply)
      throws ExecutionException, InterruptedException, TimeoutException {
    return reply.get(EVERY_SECONDS, TimeUnit.SECONDS);
  }

  @Override
  public String name() {
    return "Kafka";
  }

  @Override
  public boolean ready() {
    return answered;
  }

  @Override
  public void close() {
    timer.shutdownNow();
    admin.close(Duration.ZERO);
  }
}
