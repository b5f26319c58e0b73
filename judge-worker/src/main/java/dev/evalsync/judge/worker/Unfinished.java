package dev.evalsync.judge.worker;

import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/**
 * The tasks that this worker has received and not finished. Only the polling thread uses it. It
 * tracks offsets that were received, since transactions leave gaps in the log.
 */
final class Unfinished {
  private final Map<TopicPartition, Partition> partitions = new HashMap<>();

  /** One task. It belongs to one assignment of its partition, and means nothing to a later one. */
  static final class Ticket {
    private final Partition partition;
    private final long offset;

    private Ticket(Partition partition, long offset) {
      this.partition = partition;
      this.offset = offset;
    }

    void finish() {
      partition.open.remove(offset);
    }

    /** Whether the partition has gone to another worker. Any thread may ask. */
    boolean abandoned() {
      return partition.abandoned;
    }
  }

  private static final class Partition {
    private final NavigableSet<Long> open = new TreeSet<>();
    private long next;
    private long committed = -1;
    private volatile boolean abandoned;

    long lowestUnfinished() {
      return open.isEmpty() ? next : open.first();
    }
  }

  Ticket received(TopicPartition from, long offset) {
    Partition partition = partitions.computeIfAbsent(from, unused -> new Partition());
    partition.open.add(offset);
    partition.next = offset + 1;
    return new Ticket(partition, offset);
  }

  /** How much a crash would repeat on this partition. */
  long window(TopicPartition of) {
    Partition partition = partitions.get(of);
    return partition == null ? 0 : partition.next - partition.lowestUnfinished();
  }

  int size(TopicPartition of) {
    Partition partition = partitions.get(of);
    return partition == null ? 0 : partition.open.size();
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
    for (TopicPartition name : gone) {
      Partition partition = partitions.remove(name);
      if (partition != null) {
        partition.abandoned = true;
      }
    }
  }
}
