package dev.evalsync.service.erase;

import static dev.evalsync.topics.PartitionReader.await;

import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.service.KafkaConnection;
import dev.evalsync.service.backup.BackupFile.Entry;
import dev.evalsync.service.backup.KafkaBackup;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.PartitionReader;
import dev.evalsync.topics.Topic;
import java.time.Clock;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.GroupListing;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.GroupState;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.TopicConfig;

/**
 * Replaces the topics on a cluster. The new records first go to a topic of their own, and a second,
 * empty topic then commits them. While that one exists, nothing but {@code erase} uses the topics.
 */
public final class TopicSwap {
  private static final String DRAFT = "erase-draft";
  private static final String DECIDED = "erase-decided";
  private static final int WAITS = 600;

  private final KafkaConnection kafka;
  private final Cluster cluster;
  private final Clock clock;

  TopicSwap(KafkaConnection kafka, Clock clock) {
    this.kafka = kafka;
    this.cluster = kafka.cluster();
    this.clock = clock;
  }

  public static void requireNoneUnderWay(Cluster cluster) {
    if (isUnderWay(cluster)) {
      throw new CannotFinishException(
          "An erase of these topics was cut short. Nothing is lost: run the same 'evalsync erase'"
              + " again to finish it.");
    }
  }

  static boolean isUnderWay(Cluster cluster) {
    try (PartitionReader reader = new PartitionReader(cluster)) {
      return reader.partitions(cluster.prefix() + DECIDED) > 0;
    }
  }

  /** Refuses topics that a process still reads. */
  void requireStopped() {
    try (Admin admin = cluster.admin()) {
      for (GroupListing group : groups(admin)) {
        if (group
            .groupState()
            .filter(state -> state != GroupState.EMPTY && state != GroupState.DEAD)
            .isPresent()) {
          throw new InvalidInputException(
              "The topics are in use by the group %s. Stop every evalsync process on them, wait ten seconds, and try again."
                  .formatted(group.groupId()));
        }
      }
    }
  }

  /** A group of another deployment can begin with the same prefix, but reads other topics. */
  private List<GroupListing> groups(Admin admin) {
    Set<String> topics = Set.copyOf(KafkaBackup.topics(cluster));
    Set<String> queueGroups =
        Topic.QUEUES.values().stream()
            .map(name -> cluster.prefix() + name)
            .collect(Collectors.toSet());
    return await(admin.listGroups().all()).stream()
        .filter(group -> group.groupId().startsWith(cluster.prefix()))
        .filter(
            group ->
                queueGroups.contains(group.groupId())
                    || await(
                            admin
                                .listConsumerGroupOffsets(group.groupId())
                                .partitionsToOffsetAndMetadata())
                        .keySet()
                        .stream()
                        .anyMatch(partition -> topics.contains(partition.topic())))
        .toList();
  }

  /** Writes the new records aside and commits them. The topics themselves are not touched yet. */
  void decide(int partitions, Consumer<Consumer<Entry>> entries) throws InterruptedException {
    try (Admin admin = cluster.admin()) {
      delete(admin, List.of(cluster.prefix() + DRAFT));
      // An entry is a record in Base64, and must outlast any pause before the erase is run again.
      int largest = 2 * Topic.MAX_RECORD_BYTES;
      create(
          admin,
          DRAFT,
          1,
          Map.of(
              TopicConfig.RETENTION_MS_CONFIG,
              "-1",
              TopicConfig.RETENTION_BYTES_CONFIG,
              "-1",
              TopicConfig.CLEANUP_POLICY_CONFIG,
              TopicConfig.CLEANUP_POLICY_DELETE,
              TopicConfig.MAX_MESSAGE_BYTES_CONFIG,
              Integer.toString(largest)));
      AtomicReference<Exception> failure = new AtomicReference<>();
      try (Producer<byte[], byte[]> producer =
          cluster.producer(Map.of(ProducerConfig.MAX_REQUEST_SIZE_CONFIG, largest))) {
        entries.accept(
            entry ->
                producer.send(
                    new ProducerRecord<>(cluster.prefix() + DRAFT, RecordJson.bytes(entry)),
                    (sent, error) -> failure.compareAndSet(null, error)));
      } catch (RuntimeException e) {
        failure.set(e);
      }
      Exception error = failure.get();
      if (error != null) {
        delete(admin, List.of(cluster.prefix() + DRAFT));
        throw new CannotFinishException(
            "Nothing was erased. " + Texts.sentence(Texts.rootMessage(error)), error);
      }
      // Its own partitions say how many the topics get.
      create(admin, DECIDED, partitions, Map.of());
    }
  }

  /** Puts the committed records in place of the topics. It can be done again after a crash. */
  void finish() throws InterruptedException {
    try (Admin admin = cluster.admin();
        PartitionReader reader = new PartitionReader(cluster)) {
      int partitions = reader.partitions(cluster.prefix() + DECIDED);
      await(
          admin
              .deleteConsumerGroups(groups(admin).stream().map(GroupListing::groupId).toList())
              .all());
      delete(admin, KafkaBackup.topics(cluster));
      TopicPartition draft = new TopicPartition(cluster.prefix() + DRAFT, 0);
      KafkaBackup.restore(
          kafka,
          out ->
              reader.read(
                  draft, 0, record -> out.accept(RecordJson.restore(record.value(), Entry.class))),
          partitions,
          clock);
      delete(admin, List.of(cluster.prefix() + DECIDED));
      delete(admin, List.of(draft.topic()));
    }
  }

  private void create(Admin admin, String label, int partitions, Map<String, String> settings)
      throws InterruptedException {
    String name = cluster.prefix() + label;
    await(
        admin
            .createTopics(
                List.of(
                    new NewTopic(name, Optional.of(partitions), kafka.replication())
                        .configs(settings)))
            .all());
    awaitTopics(admin, present -> present.contains(name));
  }

  private static void delete(Admin admin, List<String> topics) throws InterruptedException {
    Set<String> before = await(admin.listTopics().names());
    await(admin.deleteTopics(topics.stream().filter(before::contains).toList()).all());
    awaitTopics(admin, present -> Collections.disjoint(present, topics));
  }

  /** A change of topics takes a moment to reach the brokers' metadata. */
  private static void awaitTopics(Admin admin, Predicate<Set<String>> condition)
      throws InterruptedException {
    for (int waits = 0; !condition.test(await(admin.listTopics().names())); waits++) {
      if (waits == WAITS) {
        throw new CannotFinishException(
            "The cluster is slow to change its topics. Run the same command again.");
      }
      Thread.sleep(50);
    }
  }
}
