package dev.evalsync.worker;

import static java.util.Objects.requireNonNull;

import dev.evalsync.topics.QueueProgress;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * The tasks that this worker has been given and not finished, in a {@link Lane} for each partition
 * and dataset. Only the polling thread uses it.
 */
final class PendingTasks {
  private final Map<TopicPartition, Partition> partitions = new HashMap<>();
  private final int enough;

  /** A lane that is behind. {@code head} is how far its partition has been read. */
  record Behind(TopicPartition partition, Lane lane, long head) {}

  private static final class Partition {
    private final Map<String, Lane> lanes = new HashMap<>();
    private final QueueProgress earlier;
    private long head;
    private @Nullable OffsetAndMetadata committed;

    Partition(QueueProgress earlier) {
      this.earlier = earlier;
    }

    OffsetAndMetadata progress() {
      lanes.values().removeIf(Lane::isIdle);
      Map<String, Long> behind = new HashMap<>();
      lanes.forEach((dataset, lane) -> behind.put(dataset, lane.lowestUnfinished()));
      return new QueueProgress(head, behind).toOffset();
    }
  }

  /** {@code enough} tasks in a lane keep the calls busy. */
  PendingTasks(int enough) {
    this.enough = enough;
  }

  void assigned(TopicPartition name, QueueProgress earlier) {
    partitions.put(name, new Partition(earlier));
  }

  /** Notes the next record of a partition, and gives its lane unless it was done before. */
  Optional<Lane> received(TopicPartition from, long offset, String dataset) {
    Partition partition = requireNonNull(partitions.get(from));
    partition.head = offset + 1;
    return partition.earlier.isDone(dataset, offset)
        ? Optional.empty()
        : Optional.of(partition.lanes.computeIfAbsent(dataset, unused -> new Lane(enough)));
  }

  /** Whether any task of the dataset is unfinished, or was until the last commit. */
  boolean holds(String dataset) {
    return partitions.values().stream().anyMatch(partition -> partition.lanes.containsKey(dataset));
  }

  /** The lanes that are behind, by their dataset. */
  Map<String, List<Behind>> behind() {
    Map<String, List<Behind>> behind = new HashMap<>();
    partitions.forEach(
        (name, partition) ->
            partition.lanes.forEach(
                (dataset, lane) -> {
                  if (lane.isBehind()) {
                    behind
                        .computeIfAbsent(dataset, unused -> new ArrayList<>())
                        .add(new Behind(name, lane, partition.head));
                  }
                }));
    return behind;
  }

  /** The progress of each partition where that is not committed yet. */
  Map<TopicPartition, OffsetAndMetadata> toCommit() {
    Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
    partitions.forEach(
        (name, partition) -> {
          // Until the earlier head is reached, the lanes do not yet tell all that is left.
          if (partition.head > 0 && partition.head >= partition.earlier.head()) {
            OffsetAndMetadata progress = partition.progress();
            if (!progress.equals(partition.committed)) {
              offsets.put(name, progress);
            }
          }
        });
    return offsets;
  }

  void committed(Map<TopicPartition, OffsetAndMetadata> offsets) {
    offsets.forEach(
        (name, at) -> {
          Partition partition = partitions.get(name);
          if (partition != null) {
            partition.committed = at;
          }
        });
  }

  void abandon(Collection<TopicPartition> gone) {
    gone.stream()
        .map(partitions::remove)
        .filter(Objects::nonNull)
        .forEach(partition -> partition.lanes.values().forEach(Lane::abandon));
  }
}
