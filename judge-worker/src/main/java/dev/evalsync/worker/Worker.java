package dev.evalsync.worker;

import static java.util.Objects.requireNonNull;

import dev.evalsync.schemas.events.Control;
import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.StatusEvent;
import dev.evalsync.schemas.events.Task;
import dev.evalsync.schemas.events.UnreadableEventException;
import dev.evalsync.schemas.rows.KnownDatasets;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.DeadLetters;
import dev.evalsync.topics.QueueProgress;
import dev.evalsync.topics.Sender;
import dev.evalsync.topics.ThreadedStage;
import dev.evalsync.topics.Topic;
import java.time.Clock;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Turns tasks into results, at least once. One thread polls and owns all bookkeeping; the calls run
 * on a pool. A task is finished when Kafka has its result, and what gets committed is each
 * dataset's lowest unfinished offset.
 */
public final class Worker extends ThreadedStage {
  private static final Logger LOG = LoggerFactory.getLogger(Worker.class);
  private static final Duration POLL = Duration.ofMillis(20);
  private static final Duration COMMIT_EVERY = Duration.ofMillis(200);
  private static final Duration DRAIN = Duration.ofSeconds(5);

  private static final Duration REPORT_SPENDING_EVERY = Duration.ofMillis(100);
  private static final Duration ANNOUNCE_EVERY = Duration.ofDays(1);

  private final String id = UUID.randomUUID().toString();
  private final Cluster cluster;
  private final KnownDatasets known;
  private final Function<String, DatasetScoring> scorers;
  private final Controls controls = new Controls(id);
  private final ControlReader controlReader;
  private final ParkedTasks parked;
  private final Map<String, Backlog> backlogs = new HashMap<>();
  private final Map<String, DatasetScoring> budgeted = new HashMap<>();
  private final Set<Job> jobs = ConcurrentHashMap.newKeySet();
  // The threads of calls leave their events here, since one that is interrupted can't send.
  private final Queue<StatusEvent> news = new ConcurrentLinkedQueue<>();
  private final Queue<Control> ownControls = new ConcurrentLinkedQueue<>();
  private final Every commits = new Every(COMMIT_EVERY);
  private final Every spendingReports = new Every(REPORT_SPENDING_EVERY);
  private final Every announcements = new Every(ANNOUNCE_EVERY);
  private final Every parkedNotices = new Every(Duration.ofSeconds(2));
  private long stopsSeen;
  private final WorkerMetrics metrics;
  private final DeadLetters deadLetters;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final Sender sender;
  private final FairCallScheduler scheduler;
  private final OutageWaiter outages;
  private final String urgentTopic;
  private final PendingTasks pending;
  private final BlockingQueue<Lane.Ticket> finished = new LinkedBlockingQueue<>();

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
      KnownDatasets known,
      Function<String, DatasetScoring> scorers,
      int concurrency,
      WorkerMetrics metrics,
      DeadLetters deadLetters,
      Clock clock) {
    super("worker", DRAIN.multipliedBy(3));
    this.cluster = cluster;
    this.known = known;
    this.scorers = scorers;
    this.parked = new ParkedTasks(known, controls);
    this.pending = new PendingTasks(Math.max(200, 2 * concurrency));
    this.metrics = metrics;
    this.deadLetters = deadLetters;
    this.sender = cluster.sender();
    this.scheduler = new FairCallScheduler(concurrency);
    this.outages = new OutageWaiter(scheduler, news::add, clock);
    this.controlReader =
        new ControlReader(
            cluster, controls, deadLetters, letter -> sender.send(Topic.DEAD_LETTERS, letter));

    this.urgentTopic = cluster.name(Topic.URGENT_TASKS);
    this.consumer = cluster.groupMember("judge");
    consumer.subscribe(List.of(cluster.name(Topic.TASKS), urgentTopic), new Assignments());
  }

  @Override
  protected void run() {
    try {
      controlReader.catchUp(thread::stopping);
      boolean busy = false;
      while (!thread.stopping() && failure == null) {
        ConsumerRecords<byte[], byte[]> records =
            consumer.poll(busy ? Duration.ZERO : backlogs.isEmpty() ? POLL : POLL.dividedBy(4));
        obeyControls();
        records.forEach(this::receive);
        collectFinished();
        busy = readBacklogs();
        scheduler.dispatch();
        tellOthers(spendingReports.isDue());
        commitIfDue();
        if (records.isEmpty() && parkedNotices.isDue()) {
          parked.announce();
        }
      }
      drain();
      if (failure != null) {
        throw new IllegalStateException("A task can't be finished, and is kept.", failure);
      }
    } finally {
      scheduler.stop(Duration.ZERO);
      backlogs.values().forEach(Backlog::close);
      controlReader.close();
      consumer.close(
          CloseOptions.timeout(Duration.ofSeconds(3))
              .withGroupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP));
      sender.close();
    }
  }

  private void obeyControls() {
    controlReader.read(Duration.ZERO);
    long stops = controls.stops();
    if (stops != stopsSeen) {
      stopsSeen = stops;
      jobs.forEach(Job::stopIfTold);
    }
  }

  private void receive(ConsumerRecord<byte[], byte[]> record) {
    TopicPartition from = new TopicPartition(record.topic(), record.partition());
    String dataset = Events.dataset(record.key());
    Lane lane = pending.received(from, record.offset(), dataset).orElse(null);
    if (lane == null) {
      return;
    }
    if (parked.isParked(dataset) && !Events.peek(record.value(), "run").isEmpty()) {
      parked.count(dataset, from);
      lane.passOver(record.offset());
    } else if (parked.isParked(dataset) || (lane.hasRoom() && !lane.isBehind())) {
      begin(record, lane.take(record.offset(), record.serializedValueSize()));
    } else {
      lane.passOver(record.offset());
    }
  }

  /** Says whether there may be more to read at once. */
  private boolean readBacklogs() {
    Map<String, List<PendingTasks.Behind>> behind = pending.behind();
    behind.keySet().removeIf(parked::isParked);
    for (String dataset : List.copyOf(backlogs.keySet())) {
      if (!behind.containsKey(dataset) && !pending.holds(dataset)) {
        requireNonNull(backlogs.remove(dataset)).close();
      }
    }
    boolean read = false;
    for (Map.Entry<String, List<PendingTasks.Behind>> lanes : behind.entrySet()) {
      Backlog backlog =
          backlogs.computeIfAbsent(lanes.getKey(), name -> new Backlog(cluster, name, this::begin));
      read |= backlog.sweep(lanes.getValue(), controls);
      read |= backlog.refill(lanes.getValue());
    }
    return read;
  }

  private void begin(ConsumerRecord<byte[], byte[]> record, Lane.Ticket ticket) {
    try {
      Task task = Events.read(record.value(), Task.class);
      finishWhen(score(task, ticket, record.topic().equals(urgentTopic)), ticket);
    } catch (UnreadableEventException e) {
      finishWhen(sender.send(Topic.DEAD_LETTERS, deadLetters.of(record, e)), ticket);
    }
  }

  private void finishWhen(CompletableFuture<?> sent, Lane.Ticket ticket) {
    sent.whenComplete(
        (done, error) -> {
          if (error == null) {
            finished.add(ticket);
          } else if (wanted(ticket)) {
            failure = error;
          }
        });
  }

  private CompletableFuture<?> score(Task task, Lane.Ticket ticket, boolean urgent) {
    DatasetScoring scoring = scorers.apply(task.dataset());
    if (scoring.hasBudget()) {
      budgeted.put(task.dataset(), scoring);
    }
    Job job =
        new Job(
            task,
            scoring,
            outages.policyFor(task.dataset(), () -> wanted(ticket)),
            controls,
            this::stopRun);
    jobs.add(job);
    return job.start(call -> scheduler.submit(task.dataset(), urgent, call))
        .whenComplete((scored, error) -> jobs.remove(job))
        .thenCompose(
            scored -> {
              metrics.record(task, scored.row());
              return sender.send(Topic.SCORES, scored);
            });
  }

  private boolean wanted(Lane.Ticket ticket) {
    return !thread.stopping() && !ticket.abandoned() && failure == null;
  }

  private void collectFinished() {
    for (Lane.Ticket ticket = finished.poll(); ticket != null; ticket = finished.poll()) {
      ticket.finish();
    }
  }

  private void stopRun(Control.RunStopped stopped) {
    controls.apply(stopped);
    ownControls.add(stopped);
  }

  private void tellOthers(boolean withSpending) {
    if (announcements.isDue()) {
      known.configured().forEach(dataset -> ownControls.add(new Control.Listed(dataset)));
    }
    if (withSpending) {
      budgeted.forEach(
          (dataset, scoring) ->
              scoring.reportSpending(
                  (run, usage) ->
                      ownControls.add(
                          new Control.Spent(dataset, run, id, usage.calls(), usage.tokens()))));
    }
    Stream.generate(news::poll)
        .takeWhile(Objects::nonNull)
        .forEach(event -> sender.send(Topic.STATUS, event));
    Stream.generate(ownControls::poll)
        .takeWhile(Objects::nonNull)
        .forEach(event -> sender.send(Topic.CONTROLS, event));
  }

  private void commitIfDue() {
    Map<TopicPartition, OffsetAndMetadata> offsets =
        commits.isDue() ? pending.toCommit() : Map.of();
    if (!offsets.isEmpty()) {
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
    boolean ended = scheduler.stop(DRAIN);
    tellOthers(true);
    if (ended) {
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

  /** Says yes at first, and then once in each interval. */
  private static final class Every {
    private final long nanos;
    private long next = System.nanoTime();

    Every(Duration interval) {
      this.nanos = interval.toNanos();
    }

    boolean isDue() {
      long now = System.nanoTime();
      boolean due = now - next >= 0;
      next = due ? now + nanos : next;
      return due;
    }
  }

  private final class Assignments implements ConsumerRebalanceListener {
    @Override
    public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
      Map<TopicPartition, OffsetAndMetadata> committed = committed(partitions);
      partitions.forEach(
          partition -> pending.assigned(partition, QueueProgress.of(committed.get(partition))));
      parked.forget(partitions);
      assigned = true;
    }

    private Map<TopicPartition, OffsetAndMetadata> committed(
        Collection<TopicPartition> partitions) {
      try {
        return consumer.committed(Set.copyOf(partitions));
      } catch (TimeoutException e) {
        LOG.debug("The progress is unknown; some tasks will be done again", e);
        return Map.of();
      }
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
