package dev.evalsync.worker;

import dev.evalsync.judge.scoring.OutagePolicy;
import dev.evalsync.schemas.events.DeadLetter;
import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.Task;
import dev.evalsync.schemas.events.UnreadableEventException;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.DeadLetters;
import dev.evalsync.topics.Sender;
import dev.evalsync.topics.ThreadedStage;
import dev.evalsync.topics.Topic;
import java.time.Clock;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Turns tasks into results, at least once. One thread polls and owns all bookkeeping; the calls run
 * on a pool. A task is finished when Kafka has its result, and the lowest unfinished offset is what
 * gets committed.
 */
public final class Worker extends ThreadedStage {
  private static final Logger LOG = LoggerFactory.getLogger(Worker.class);
  private static final Duration POLL = Duration.ofMillis(20);
  private static final Duration COMMIT_EVERY = Duration.ofMillis(200);
  private static final Duration DRAIN = Duration.ofSeconds(5);

  private final Function<String, DatasetScoring> scorers;
  private final WorkerMetrics metrics;
  private final DeadLetters deadLetters;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final Sender sender;
  private final FairCallScheduler scheduler;
  private final OutageWaiter outages;
  private final String urgentTopic;
  private final PendingTasks pending;
  private final BlockingQueue<PendingTasks.Ticket> finished = new LinkedBlockingQueue<>();

  private long committedAt = System.nanoTime();
  private volatile boolean assigned;
  private volatile @Nullable Throwable failure;

  /**
   * Joins the workers' group. Nothing is polled until {@link #start}.
   *
   * @param scorers how each dataset is scored, by its name
   * @param concurrency how many calls may be in flight
   */
  public Worker(
      Cluster cluster,
      Function<String, DatasetScoring> scorers,
      int concurrency,
      WorkerMetrics metrics,
      DeadLetters deadLetters,
      Clock clock) {
    super("worker", DRAIN.multipliedBy(3));
    this.scorers = scorers;
    this.pending = new PendingTasks(Math.max(200, 2 * concurrency));
    this.metrics = metrics;
    this.deadLetters = deadLetters;
    this.sender = cluster.sender();
    this.scheduler = new FairCallScheduler(concurrency);
    this.outages = new OutageWaiter(scheduler, event -> sender.send(Topic.STATUS, event), clock);

    this.urgentTopic = cluster.name(Topic.URGENT_TASKS);
    this.consumer = cluster.groupMember("judge");
    consumer.subscribe(List.of(cluster.name(Topic.TASKS), urgentTopic), new Assignments());
  }

  @Override
  protected void run() {
    try {
      while (!thread.stopping() && failure == null) {
        consumer.poll(POLL).forEach(this::begin);
        scheduler.dispatch();
        collectFinished();
        applyBackPressure();
        commitIfDue();
      }
      drain();
      if (failure != null) {
        throw new IllegalStateException("A task can't be finished, and is kept.", failure);
      }
    } finally {
      scheduler.stop(Duration.ZERO);
      consumer.close(
          CloseOptions.timeout(Duration.ofSeconds(3))
              .withGroupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP));
      sender.close();
    }
  }

  private void begin(ConsumerRecord<byte[], byte[]> record) {
    try {
      Task task = Events.read(record.value(), Task.class);
      PendingTasks.Ticket ticket = ticket(record, task.dataset());
      finishWhen(score(task, ticket, record.topic().equals(urgentTopic)), ticket);
    } catch (UnreadableEventException e) {
      finishWhen(
          sender.send(Topic.DEAD_LETTERS, deadLetters.of(record, e)),
          ticket(record, DeadLetter.UNKNOWN));
    }
  }

  private PendingTasks.Ticket ticket(ConsumerRecord<byte[], byte[]> record, String dataset) {
    TopicPartition from = new TopicPartition(record.topic(), record.partition());
    return pending.received(from, record.offset(), dataset, record.serializedValueSize());
  }

  private void finishWhen(CompletableFuture<?> sent, PendingTasks.Ticket ticket) {
    sent.whenComplete(
        (done, error) -> {
          if (error == null) {
            finished.add(ticket);
          } else if (wanted(ticket)) {
            failure = error;
          }
        });
  }

  private CompletableFuture<?> score(Task task, PendingTasks.Ticket ticket, boolean urgent) {
    OutagePolicy policy = outages.policyFor(task.dataset(), () -> wanted(ticket));
    return scorers
        .apply(task.dataset())
        .score(task, policy, call -> scheduler.submit(task.dataset(), urgent, call))
        .thenCompose(
            scored -> {
              metrics.record(task, scored.row());
              return sender.send(Topic.SCORES, scored);
            });
  }

  private boolean wanted(PendingTasks.Ticket ticket) {
    return !thread.stopping() && !ticket.abandoned() && failure == null;
  }

  private void collectFinished() {
    for (PendingTasks.Ticket ticket = finished.poll(); ticket != null; ticket = finished.poll()) {
      ticket.finish();
    }
  }

  /** Pauses full partitions. It runs after every poll, since a rebalance undoes a pause. */
  private void applyBackPressure() {
    Set<TopicPartition> full = pending.full(outages.datasets());
    consumer.pause(full);
    consumer.resume(consumer.paused().stream().filter(paused -> !full.contains(paused)).toList());
  }

  private void commitIfDue() {
    Map<TopicPartition, OffsetAndMetadata> offsets = pending.toCommit();
    if (!offsets.isEmpty() && System.nanoTime() - committedAt > COMMIT_EVERY.toNanos()) {
      committedAt = System.nanoTime();
      consumer.commitAsync(
          offsets,
          (sent, error) -> {
            if (error == null) {
              pending.committed(sent);
            }
          });
    }
  }

  /** Lets calls that are under way end, since they are already paid for. */
  private void drain() {
    if (scheduler.stop(DRAIN)) {
      // Closing waits for results that are on their way.
      sender.close();
    }
    commitFinished();
  }

  private void commitFinished() {
    collectFinished();
    Map<TopicPartition, OffsetAndMetadata> offsets = pending.toCommit();
    try {
      if (!offsets.isEmpty()) {
        consumer.commitSync(offsets, Duration.ofSeconds(3));
        pending.committed(offsets);
      }
    } catch (KafkaException e) {
      LOG.debug("Could not commit; some tasks will be done again", e);
    }
  }

  @Override
  public boolean ready() {
    return assigned && !failed();
  }

  private final class Assignments implements ConsumerRebalanceListener {
    @Override
    public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
      assigned = true;
    }

    @Override
    public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
      commitFinished();
      pending.abandon(partitions);
    }

    /** Commits nothing, since another worker already owns the partitions. */
    @Override
    public void onPartitionsLost(Collection<TopicPartition> partitions) {
      pending.abandon(partitions);
    }
  }
}
