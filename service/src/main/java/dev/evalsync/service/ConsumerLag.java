package dev.evalsync.service;

import static dev.evalsync.topics.PartitionReader.await;
import static java.util.Objects.requireNonNull;

import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.Stage;
import dev.evalsync.topics.Topic;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * How far each stage is behind. It asks the broker and not the stage, so it is still reported when
 * the stage's own processes are gone. A broker that does not answer makes the process not ready.
 */
final class ConsumerLag implements Stage {
  private static final Logger LOG = LoggerFactory.getLogger(ConsumerLag.class);

  private static final int EVERY_SECONDS = 10;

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
    timer.scheduleWithFixedDelay(this::measure, 1, EVERY_SECONDS, TimeUnit.SECONDS);
  }

  private double lag(String stage) {
    return Topic.QUEUES.entrySet().stream()
        .filter(queue -> queue.getValue().equals(stage))
        .mapToDouble(queue -> lags.getOrDefault(queue.getKey(), Double.NaN))
        .sum();
  }

  private void measure() {
    try {
      for (Topic queue : Topic.QUEUES.keySet()) {
        lags.put(queue, backlog(queue));
      }
      answered = true;
    } catch (KafkaException e) {
      LOG.debug("The lag is unknown", e);
      lags.clear();
      answered = false;
    }
  }

  private double backlog(Topic queue) {
    String name = cluster.name(queue);
    Map<TopicPartition, OffsetSpec> latest = new HashMap<>();
    // A short time-out on the first request makes an unreachable broker show quickly.
    DescribeTopicsOptions soon = new DescribeTopicsOptions().timeoutMs(EVERY_SECONDS * 1_000);
    requireNonNull(await(admin.describeTopics(List.of(name), soon).allTopicNames()).get(name))
        .partitions()
        .forEach(
            partition ->
                latest.put(new TopicPartition(name, partition.partition()), OffsetSpec.latest()));
    Map<TopicPartition, OffsetAndMetadata> committed = cluster.committed(admin, queue);
    double backlog = 0;
    for (var end : await(admin.listOffsets(latest).all()).entrySet()) {
      OffsetAndMetadata done = committed.get(end.getKey());
      // The last offset can be a transaction's marker, which nobody has to read.
      backlog += Math.max(0, end.getValue().offset() - 1 - (done == null ? 0 : done.offset()));
    }
    return backlog;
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
