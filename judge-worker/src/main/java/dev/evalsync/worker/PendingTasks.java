package dev.evalsync.worker;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/**
 * The tasks that this worker has received and not finished. Only the polling thread uses it. It
 * tracks offsets that were received, since transactions leave gaps in the log.
 */
final class PendingTasks {
  // One stuck call holds back the commit; this bounds what a crash would then repeat.
  static final int MAX_UNCOMMITTED = 10_000;
  static final int MAX_BYTES = 16 << 20;

  private final Map<TopicPartition, Partition> partitions = new HashMap<>();
  private final int enough;

  /** {@code enough} tasks from each partition keep the calls busy. */
  PendingTasks(int enough) {
    this.enough = enough;
  }

  /** One task. It belongs to one assignment of its partition, and means nothing to a later one. */
  record Ticket(Partition partition, long offset, String dataset, int bytes) {

    void finish() {
      partition.open.remove(offset);
      partition.byDataset.merge(dataset, -1, Integer::sum);
      partition.bytes -= bytes;
    }

    /** Whether the partition has gone to another worker. Any thread may ask. */
    boolean abandoned() {
      return partition.abandoned;
    }
  }

  static final class Partition {
    private final NavigableSet<Long> open = new TreeSet<>();
    private final Map<String, Integer> byDataset = new HashMap<>();
    private long bytes;
    private long next;
    private long committed = -1;
    private volatile boolean abandoned;

    long lowestUnfinished() {
      return open.isEmpty() ? next : open.first();
    }
  }

  Ticket received(TopicPartition from, long offset, String dataset, int bytes) {
    Partition partition = partitions.computeIfAbsent(from, unused -> new Partition());
    partition.open.add(offset);
    partition.next = offset + 1;
    partition.byDataset.merge(dataset, 1, Integer::sum);
    partition.bytes += bytes;
    return new Ticket(partition, offset, dataset, bytes);
  }

  /**
   * The partitions from which no more should be read now. While memory allows, the tasks of {@code
   * stalled} datasets do not count, so that those of others behind them are reached.
   */
  Set<TopicPartition> full(Set<String> stalled) {
    long bytes = partitions.values().stream().mapToLong(partition -> partition.bytes).sum();
    Set<String> uncounted = bytes < MAX_BYTES ? stalled : Set.of();
    Set<TopicPartition> full = new HashSet<>();
    partitions.forEach(
        (name, partition) -> {
          int passedOver =
              uncounted.stream()
                  .mapToInt(dataset -> partition.byDataset.getOrDefault(dataset, 0))
                  .sum();
          if (partition.open.size() - passedOver >= enough
              || partition.next - partition.lowestUnfinished() >= MAX_UNCOMMITTED) {
            full.add(name);
          }
        });
    return full;
  }

  /** The lowest unfinished offset of each partition where that is not committed yet. */
  Map<TopicPartition, OffsetAndMetadata> toCommit() {
    Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
    partitions.forEach(
        (name, partition) -> {
          if (partition.lowestUnfinished() > partition.committed) {
            offsets.put(name, new OffsetAndMetadata(partition.lowestUnfinished()));
          }
        });
    return offsets;
  }

  void committed(Map<TopicPartition, OffsetAndMetadata> offsets) {
    offsets.forEach(
        (name, at) -> {
          Partition partition = partitions.get(name);
          if (partition != null) {
            partition.committed = Math.max(partition.committed, at.offset());
          }
        });
  }

  void abandon(Collection<TopicPartition> gone) {
    gone.stream()
        .map(partitions::remove)
        .filter(Objects::nonNull)
        .forEach(partition -> partition.abandoned = true);
  }
}
