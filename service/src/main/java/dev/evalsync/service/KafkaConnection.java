package dev.evalsync.service;

import dev.evalsync.config.KafkaConfig;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.service.broker.EmbeddedBroker;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.TopicSetup;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/**
 * The Kafka that a process uses: an outside cluster, or the embedded broker, which this class
 * starts and stops.
 */
public final class KafkaConnection implements AutoCloseable {
  private static final int EMBEDDED_PARTITIONS = 2;
  private static final int CLUSTER_PARTITIONS = 12;

  private final KafkaConfig config;
  private final Cluster cluster;
  private final @Nullable EmbeddedBroker broker;

  private KafkaConnection(KafkaConfig config, Cluster cluster, @Nullable EmbeddedBroker broker) {
    this.config = config;
    this.cluster = cluster;
    this.broker = broker;
  }

  /** With no {@code bootstrap} address, the embedded broker starts in the folder. */
  public static KafkaConnection open(
      KafkaConfig config, Optional<String> bootstrap, DataFolder folder) {
    return bootstrap
        .map(
            address ->
                new KafkaConnection(config, outside(config, address, folder.instance()), null))
        .orElseGet(() -> embedded(config, folder.broker(), folder));
  }

  /** The cluster that {@code --kafka} names. */
  public static Cluster outside(KafkaConfig config, String bootstrap, String instance) {
    if (!Stream.of(bootstrap.split(",")).allMatch(address -> address.matches(".+:\\d{1,5}\\s*"))) {
      throw new InvalidInputException(
          "--kafka must be HOST:PORT, or several with commas between them.");
    }
    return new Cluster(bootstrap, config.prefix(), instance, config.clientProperties());
  }

  /** Starts the embedded broker on {@code data}, for the process that holds the folder. */
  public static KafkaConnection embedded(KafkaConfig config, Path data, DataFolder folder) {
    EmbeddedBroker broker = EmbeddedBroker.start(data);
    return new KafkaConnection(
        config,
        new Cluster(broker.address(), config.prefix(), folder.instance(), Map.of()),
        broker);
  }

  /** Turns a Kafka client's exception into a message for the user. */
  public static CannotFinishException unusable(KafkaException cause) {
    return new CannotFinishException(
        "Kafka can't be used: "
            + Texts.sentence(Texts.rootMessage(cause))
            + " Check --kafka and kafka.properties.",
        cause);
  }

  public Cluster cluster() {
    return cluster;
  }

  /** How many partitions a new topic gets. */
  public int partitions() {
    return config.partitions().orElse(broker == null ? CLUSTER_PARTITIONS : EMBEDDED_PARTITIONS);
  }

  /** How many copies a new topic gets; empty for the broker's default. */
  public Optional<Short> replication() {
    return broker == null ? config.replication() : Optional.empty();
  }

  /** Creates what is missing, and returns the topics' id. Tasks always get {@link #partitions}. */
  public String ensureTopics(int datasetPartitions) {
    return TopicSetup.ensure(
        cluster, topic -> topic.spread() ? partitions() : datasetPartitions, replication());
  }

  @Override
  public void close() {
    if (broker != null) {
      broker.close();
    }
  }
}
