package dev.evalsync.worker;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class PendingTasksTest {
  private static final TopicPartition PARTITION = new TopicPartition("tasks", 0);

  private final PendingTasks unfinished = new PendingTasks(2);

  @Test
  void commitsTheLowestUnfinishedOffsetAcrossGaps() {
    PendingTasks.Ticket first = unfinished.received(PARTITION, 3, "d", 100);
    PendingTasks.Ticket second = unfinished.received(PARTITION, 7, "d", 100);
    unfinished.received(PARTITION, 8, "d", 100).finish();
    assertThat(toCommit()).isEqualTo(3);
    first.finish();
    assertThat(toCommit()).isEqualTo(7);
    second.finish();
    assertThat(toCommit()).isEqualTo(9);
    unfinished.committed(unfinished.toCommit());
    assertThat(unfinished.toCommit()).isEmpty();
  }

  @Test
  void lateResultDoesNotFinishTheSameOffsetOfLaterAssignment() {
    PendingTasks.Ticket old = unfinished.received(PARTITION, 3, "d", 100);
    unfinished.abandon(List.of(PARTITION));
    unfinished.received(PARTITION, 3, "d", 100);
    old.finish();
    assertThat(old.abandoned()).isTrue();
    assertThat(toCommit()).isEqualTo(3);
  }

  @Test
  void readsPastStalledDatasetWhileMemoryAllows() {
    unfinished.received(PARTITION, 0, "down", 100);
    unfinished.received(PARTITION, 1, "down", 100);
    assertThat(unfinished.full(Set.of())).containsExactly(PARTITION);
    assertThat(unfinished.full(Set.of("down"))).isEmpty();

    PendingTasks.Ticket huge = unfinished.received(PARTITION, 2, "down", PendingTasks.MAX_BYTES);
    assertThat(unfinished.full(Set.of("down"))).containsExactly(PARTITION);
    huge.finish();
    assertThat(unfinished.full(Set.of("down"))).isEmpty();
  }

  @Test
  void stopsReadingWhenCrashWouldRepeatTooMuch() {
    unfinished.received(PARTITION, 0, "down", 100);
    unfinished.received(PARTITION, PendingTasks.MAX_UNCOMMITTED, "d", 100).finish();

    assertThat(unfinished.full(Set.of("down"))).containsExactly(PARTITION);
  }

  private long toCommit() {
    return unfinished.toCommit().get(PARTITION).offset();
  }
}
