package dev.evalsync.service.backup;

import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.Events;
import dev.evalsync.service.KafkaConnection;
import dev.evalsync.service.erase.TopicSwap;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.PartitionReader;
import dev.evalsync.topics.QueueProgress;
import dev.evalsync.topics.StepTopology;
import dev.evalsync.topics.Topic;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;

/**
 * Saves and restores all that a stopped service has in Kafka: the stored topics, the steps' state,
 * and the unfinished part of each queue. Offsets differ in another cluster, so none is saved.
 */
public final class KafkaBackup {
  private static final List<String> STATE =
      Stream.of("sync", "tally").map(StepTopology::stateTopic).toList();

  private KafkaBackup() {}

  public static long save(Cluster cluster, Path file) {
    TopicSwap.requireNoneUnderWay(cluster);
    int partitions = partitions(cluster);
    if (partitions == 0) {
      throw new InvalidInputException(
          "There is nothing to back up: no topic is called "
              + cluster.name(Topic.CHANGES)
              + ". Check --data-dir, --kafka and kafka.topic_prefix.");
    }
    return BackupFile.write(file, partitions, out -> read(cluster, out));
  }

  /** How many partitions the topics other than tasks have; 0 if there are no topics. */
  public static int partitions(Cluster cluster) {
    try (PartitionReader reader = new PartitionReader(cluster)) {
      return reader.partitions(cluster.name(Topic.CHANGES));
    }
  }

  /** The names of all topics that make up the record, whether or not they exist. */
  public static List<String> topics(Cluster cluster) {
    return Stream.concat(Arrays.stream(Topic.values()).map(Topic::label), STATE.stream())
        .map(label -> cluster.prefix() + label)
        .toList();
  }

  /** Gives every record that a backup holds, and then throws if the topics changed meanwhile. */
  public static void read(Cluster cluster, Consumer<BackupFile.Entry> out) {
    try (Admin admin = cluster.admin();
        PartitionReader reader = new PartitionReader(cluster)) {
      Map<TopicPartition, Long> ends = ends(cluster, admin, reader);
      Map<TopicPartition, OffsetAndMetadata> done = new HashMap<>();
      Topic.QUEUES.keySet().forEach(queue -> done.putAll(cluster.committed(admin, queue)));
      for (TopicPartition partition : ends.keySet()) {
        String label = partition.topic().substring(cluster.prefix().length());
        OffsetAndMetadata committed = done.get(partition);
        QueueProgress progress =
            QueueProgress.of(label.endsWith(Topic.TASKS.label()) ? committed : null);
        reader.read(
            partition,
            committed == null ? 0 : committed.offset(),
            record -> {
              if (!progress.isDone(Events.dataset(record.key()), record.offset())) {
                out.accept(BackupFile.Entry.of(label, record));
              }
            });
      }
      if (!ends.equals(ends(cluster, admin, reader))) {
        throw new CannotFinishException(
            "The topics changed while they were read, so nothing was written. Stop every evalsync"
                + " process on them, and try again.");
      }
    }
  }

  /** Checks that the topics are empty before it writes anything. */
  public static long restore(KafkaConnection kafka, Path file, int partitions, Clock clock) {
    return restore(kafka, out -> BackupFile.read(file, out), partitions, clock);
  }

  /** The same, with the records that {@code entries} gives. */
  public static long restore(
      KafkaConnection kafka,
      Consumer<Consumer<BackupFile.Entry>> entries,
      int partitions,
      Clock clock) {
    Cluster cluster = kafka.cluster();
    kafka.ensureTopics(partitions);
    try (Admin admin = cluster.admin();
        PartitionReader reader = new PartitionReader(cluster)) {
      boolean used = ends(cluster, admin, reader).values().stream().anyMatch(end -> end > 0);
      if (used || reader.partitions(cluster.name(Topic.CHANGES)) != partitions) {
        throw new InvalidInputException(
            "The topics "
                + cluster.prefix()
                + "* are in use already. Restore into a new --data-dir, or under another"
                + " kafka.topic_prefix.");
      }
      List<NewTopic> missing =
          STATE.stream()
              .map(label -> cluster.prefix() + label)
              .filter(name -> reader.partitions(name) == 0)
              .map(
                  name ->
                      new NewTopic(name, Optional.of(partitions), kafka.replication())
                          .configs(StepTopology.STATE_SETTINGS))
              .toList();
      PartitionReader.await(admin.createTopics(missing).all());
    }
    return send(cluster, PostedStatuses.addedTo(entries, partitions), clock.millis());
  }

  private static long send(
      Cluster cluster, Consumer<Consumer<BackupFile.Entry>> entries, long now) {
    AtomicLong count = new AtomicLong();
    AtomicReference<Exception> failure = new AtomicReference<>();
    try (Producer<byte[], byte[]> producer = cluster.producer(Map.of())) {
      entries.accept(
          entry -> {
            Optional<Topic> queue =
                Topic.QUEUES.keySet().stream()
                    .filter(topic -> topic.label().equals(entry.topic()))
                    .findFirst();
            // Tasks are spread by their key, over however many partitions there are now.
            Integer partition = queue.filter(Topic::spread).isPresent() ? null : entry.partition();
            // Work that was waiting must not expire on arrival, and Kafka refuses a future
            // timestamp.
            long timestamp = queue.isPresent() ? now : Math.min(now, entry.timestamp());
            producer.send(
                new ProducerRecord<>(
                    cluster.prefix() + entry.topic(),
                    partition,
                    timestamp,
                    entry.key(),
                    entry.value()),
                (sent, error) -> failure.compareAndSet(null, error));
            count.incrementAndGet();
          });
    }
    Exception error = failure.get();
    if (error != null) {
      throw new CannotFinishException(
          "The restore is incomplete: "
              + Texts.sentence(Texts.rootMessage(error))
              + " Delete the topics "
              + cluster.prefix()
              + "*, and try again.",
          error);
    }
    return count.get();
  }

  private static Map<TopicPartition, Long> ends(
      Cluster cluster, Admin admin, PartitionReader reader) {
    Map<TopicPartition, OffsetSpec> latest = new HashMap<>();
    topics(cluster)
        .forEach(
            name ->
                IntStream.range(0, reader.partitions(name))
                    .forEach(n -> latest.put(new TopicPartition(name, n), OffsetSpec.latest())));
    Map<TopicPartition, Long> ends = new HashMap<>();
    PartitionReader.await(admin.listOffsets(latest).all())
        .forEach((partition, end) -> ends.put(partition, end.offset()));
    return ends;
  }
}
