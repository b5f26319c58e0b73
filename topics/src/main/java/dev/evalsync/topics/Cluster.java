package dev.evalsync.topics;

import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.RangeAssignor;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * How to reach Kafka, whether it is the embedded broker or a cluster.
 *
 * @param prefix begins every topic, group and transactional id
 * @param instance names this process among its peers, and is the same after a restart
 * @param properties further client properties, such as those for TLS and SASL
 */
public record Cluster(
    String bootstrap, String prefix, String instance, Map<String, String> properties) {

  public String name(Topic topic) {
    return prefix + topic.label();
  }

  /** The settings that all clients share. */
  Map<String, Object> clientSettings() {
    Map<String, Object> settings = new HashMap<>(properties);
    settings.put(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, bootstrap);
    settings.put(CommonClientConfigs.ENABLE_METRICS_PUSH_CONFIG, false);
    settings.put(CommonClientConfigs.METRIC_REPORTER_CLASSES_CONFIG, "");
    // Every transaction and every start waits out this back-off several times; the default is 100
    // ms.
    settings.putIfAbsent(CommonClientConfigs.RETRY_BACKOFF_MS_CONFIG, 20);
    return settings;
  }

  static Map<String, Object> producerSettings() {
    return Map.of(
        ProducerConfig.MAX_REQUEST_SIZE_CONFIG,
        Topic.MAX_RECORD_BYTES,
        ProducerConfig.COMPRESSION_TYPE_CONFIG,
        "lz4",
        ProducerConfig.BATCH_SIZE_CONFIG,
        512 << 10,
        ProducerConfig.LINGER_MS_CONFIG,
        15);
  }

  public Admin admin() {
    return Admin.create(clientSettings());
  }

  /** How far the stage that reads this queue has come in each of its partitions. */
  public Map<TopicPartition, OffsetAndMetadata> committed(Admin admin, Topic queue) {
    var offsets = admin.listConsumerGroupOffsets(prefix + Topic.QUEUES.get(queue));
    Map<TopicPartition, OffsetAndMetadata> committed =
        new HashMap<>(PartitionReader.await(offsets.partitionsToOffsetAndMetadata()));
    committed.keySet().removeIf(partition -> !partition.topic().equals(name(queue)));
    return committed;
  }

  /** A sender that retries for as long as the broker is unreachable. */
  public Sender sender() {
    return sender(Map.of(ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG, Integer.MAX_VALUE));
  }

  /**
   * A sender for transactions. It times out within seconds, so that its caller can report an
   * outage.
   */
  public Sender transactionalSender(String name) {
    return sender(
        Map.of(
            ProducerConfig.TRANSACTIONAL_ID_CONFIG,
            prefix + name,
            ProducerConfig.LINGER_MS_CONFIG,
            500,
            ProducerConfig.TRANSACTION_TIMEOUT_CONFIG,
            120_000,
            ProducerConfig.MAX_BLOCK_MS_CONFIG,
            8_000));
  }

  private Sender sender(Map<String, Object> own) {
    return new Sender(this, producer(own));
  }

  /** A producer of raw records, with {@code own} settings over the usual ones. */
  public KafkaProducer<byte[], byte[]> producer(Map<String, Object> own) {
    Map<String, Object> settings = clientSettings();
    settings.putAll(producerSettings());
    settings.putAll(own);
    return new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
  }

  /** A consumer that chooses its partitions and keeps its own offsets. */
  public KafkaConsumer<byte[], byte[]> reader() {
    return consumer(Map.of(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 5_000));
  }

  /**
   * A reader for what is there already. A fetch that waits for more would hold up the next
   * partition's.
   */
  KafkaConsumer<byte[], byte[]> catchUpReader() {
    return consumer(
        Map.of(
            ConsumerConfig.MAX_POLL_RECORDS_CONFIG,
            5_000,
            ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG,
            20));
  }

  /** A reader that holds little at a time, and is soon free to fetch from another partition. */
  public KafkaConsumer<byte[], byte[]> lightReader() {
    return consumer(
        Map.of(
            ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 200,
            ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG, 256 << 10,
            ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 50));
  }

  /** A consumer that shares partitions with its peers and commits by hand. */
  public KafkaConsumer<byte[], byte[]> groupMember(String group) {
    Map<String, Object> own = new HashMap<>(membership(group));
    own.put(ConsumerConfig.GROUP_ID_CONFIG, prefix + group);
    own.put(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 200);
    // The range assignor divides each topic evenly. A sticky one could leave a worker only urgent
    // tasks.
    own.put(ConsumerConfig.PARTITION_ASSIGNMENT_STRATEGY_CONFIG, RangeAssignor.class.getName());
    return consumer(own);
  }

  /** Static group membership: a restarted process gets its partitions back without a rebalance. */
  Map<String, Object> membership(String group) {
    return Map.of(
        ConsumerConfig.GROUP_INSTANCE_ID_CONFIG, group + "-" + instance,
        ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, 10_000,
        ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG, 1_000);
  }

  private KafkaConsumer<byte[], byte[]> consumer(Map<String, Object> own) {
    Map<String, Object> settings = clientSettings();
    settings.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
    settings.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
    settings.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, false);
    settings.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, false);
    settings.putAll(own);
    return new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  /** Leaves out the properties, which may hold a password. */
  @Override
  public String toString() {
    return "Kafka at " + bootstrap;
  }
}
