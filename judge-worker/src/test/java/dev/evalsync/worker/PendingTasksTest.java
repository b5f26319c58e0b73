package dev.evalsync.worker;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.topics.QueueProgress;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class PendingTasksTest {
  private static final TopicPartition PARTITION = new TopicPartition("tasks", 0);

  private final PendingTasks pending = new PendingTasks(2);

  @BeforeEach
  void assign() {
    pending.assigned(PARTITION, QueueProgress.NONE);
  }

  private Lane lane(long offset, String dataset) {
    return pending.received(PARTITION, offset, dataset).orElseThrow();
  }

  private Lane.Ticket take(long offset, String dataset) {
    return lane(offset, dataset).take(offset, 100);
  }

  private OffsetAndMetadata toCommit() {
    return pending.toCommit().get(PARTITION);
  }

  @Test
  void commitsTheLowestUnfinishedOffsetAcrossGaps() {
    Lane.Ticket first = take(3, "d");
    Lane.Ticket second = take(7, "d");
    take(8, "d").finish();

    assertThat(toCommit().offset()).isEqualTo(3);
    first.finish();
    assertThat(toCommit().offset()).isEqualTo(7);
    second.finish();
    assertThat(toCommit().offset()).isEqualTo(9);
    pending.committed(pending.toCommit());
    assertThat(pending.toCommit()).isEmpty();
  }

  @Test
  void lateResultDoesNotFinishTheSameOffsetOfLaterAssignment() {
    Lane.Ticket old = take(3, "d");
    pending.abandon(List.of(PARTITION));
    assign();
    take(3, "d");
    old.finish();

    assertThat(old.abandoned()).isTrue();
    assertThat(toCommit().offset()).isEqualTo(3);
  }

  @Test
  void theNextWorkerRepeatsOnlyTheDatasetThatWasBehind() {
    lane(0, "down").passOver(0);
    take(1, "fine").finish();
    take(2, "fine").finish();
    pending.assigned(PARTITION, QueueProgress.of(toCommit()));

    assertThat(pending.received(PARTITION, 0, "down")).isPresent();
    assertThat(pending.received(PARTITION, 1, "fine")).isEmpty();
    assertThat(pending.toCommit()).isEmpty();
    assertThat(pending.received(PARTITION, 3, "fine")).isPresent();
  }

  @Test
  void moreDatasetsThanACommitCanNameLoseNoTask() {
    IntStream.range(0, 500).forEach(n -> take(n, "dataset-" + n));
    take(500, "fine").finish();

    QueueProgress progress = QueueProgress.of(toCommit());

    assertThat(toCommit().metadata()).hasSizeLessThan(4_096);
    assertThat(IntStream.range(0, 500)).noneMatch(n -> progress.isDone("dataset-" + n, n));
  }

  @Test
  void aLaneIsFullByBytesAndWhenACrashWouldRepeatTooMuch() {
    Lane lane = lane(0, "d");
    Lane.Ticket huge = lane.take(0, Lane.MAX_BYTES);
    assertThat(lane.hasRoom()).isFalse();
    huge.finish();

    lane.take(1, 100);
    assertThat(lane.hasRoom()).isTrue();
    IntStream.rangeClosed(2, Lane.MAX_UNCOMMITTED).forEach(n -> lane.take(n, 100).finish());
    assertThat(lane.hasRoom()).isFalse();
  }
}
