package dev.evalsync.judge.worker;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class UnfinishedTest {
  private static final TopicPartition PARTITION = new TopicPartition("tasks", 0);

  private final Unfinished unfinished = new Unfinished();

  @Test
  void commitsTheLowestUnfinishedOffsetAcrossGaps() {
    Unfinished.Ticket first = unfinished.received(PARTITION, 3);
    Unfinished.Ticket second = unfinished.received(PARTITION, 7);
    unfinished.received(PARTITION, 8).finish();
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
    Unfinished.Ticket old = unfinished.received(PARTITION, 3);
    unfinished.abandon(List.of(PARTITION));
    unfinished.received(PARTITION, 3);
    old.finish();
    assertThat(old.abandoned()).isTrue();
    assertThat(toCommit()).isEqualTo(3);
  }

  private long toCommit() {
    return unfinished.toCommit().get(PARTITION).offset();
  }
}
