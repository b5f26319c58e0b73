package dev.evalsync.topics;

import dev.evalsync.schemas.Texts;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.apache.kafka.streams.processor.WallclockTimestampExtractor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a topology, exactly-once. */
public final class StreamsStage implements Stage {
  private static final Logger LOG = LoggerFactory.getLogger(StreamsStage.class);

  private final String name;
  private final KafkaStreams streams;

  private StreamsStage(String name, KafkaStreams streams) {
    this.name = name;
    this.streams = streams;
  }

  /**
   * Starts the topology.
   *
   * @param stateDir a cache: Kafka holds the same state
   */
  public static StreamsStage start(String name, Topology topology, Cluster cluster, Path stateDir) {
    Map<String, Object> settings = cluster.clientSettings();
    settings.put(StreamsConfig.APPLICATION_ID_CONFIG, cluster.prefix() + name);
    settings.put(StreamsConfig.STATE_DIR_CONFIG, stateDir.toString());
    settings.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
    settings.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, CommitWhenIdle.INTERVAL.toMillis());
    settings.put(StreamsConfig.POLL_MS_CONFIG, 15);
    settings.put(StreamsConfig.MAX_TASK_IDLE_MS_CONFIG, StreamsConfig.MAX_TASK_IDLE_MS_DISABLED);
    settings.put(
        StreamsConfig.DEFAULT_TIMESTAMP_EXTRACTOR_CLASS_CONFIG, WallclockTimestampExtractor.class);
    // Never give up on a broker that is unreachable.
    settings.put(StreamsConfig.TASK_TIMEOUT_MS_CONFIG, Long.MAX_VALUE / 4);
    settings.put(StreamsConfig.producerPrefix(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG), 60_000);
    Cluster.producerSettings()
        .forEach((key, value) -> settings.put(StreamsConfig.producerPrefix(key), value));
    // A commit flushes the producer, so a long linger delays no record.
    settings.put(StreamsConfig.producerPrefix(ProducerConfig.LINGER_MS_CONFIG), 500);
    cluster
        .membership(name)
        .forEach((key, value) -> settings.put(StreamsConfig.mainConsumerPrefix(key), value));

    KafkaStreams streams = new KafkaStreams(topology, new StreamsConfig(settings));
    streams.setUncaughtExceptionHandler(
        error -> {
          LOG.error("The {} step failed and restarts: {}", name, Texts.rootMessage(error), error);
          return StreamThreadExceptionResponse.REPLACE_THREAD;
        });
    streams.start();
    return new StreamsStage(name, streams);
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public boolean ready() {
    return streams.state() == KafkaStreams.State.RUNNING;
  }

  @Override
  public boolean failed() {
    return streams.state() == KafkaStreams.State.ERROR;
  }

  @Override
  public void close() {
    streams.close(
        CloseOptions.timeout(Duration.ofSeconds(10))
            .withGroupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP));
  }
}
