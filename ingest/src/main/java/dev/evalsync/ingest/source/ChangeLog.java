package dev.evalsync.ingest.source;

import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.Change;
import dev.evalsync.schemas.events.Change.Batch;
import dev.evalsync.schemas.events.Change.BatchEnded;
import dev.evalsync.schemas.events.Change.RowDeleted;
import dev.evalsync.schemas.events.Change.RowPut;
import dev.evalsync.schemas.events.Change.RunRequested;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunRequest;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.Sender;
import dev.evalsync.topics.Topic;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Appends to the datasets' logs for callers that wait, such as HTTP requests. Requests that arrive
 * while one transaction commits share the next.
 */
public final class ChangeLog implements AutoCloseable {
  private final Cluster cluster;
  private final Clock clock;
  private final MeterRegistry metrics;
  private final Queue<Request> waiting = new ConcurrentLinkedQueue<>();
  private @Nullable Sender sender;

  private record Request(
      Topic topic, List<? extends Event> events, CompletableFuture<@Nullable Void> done) {}

  public ChangeLog(Cluster cluster, Clock clock, MeterRegistry metrics) {
    this.cluster = cluster;
    this.clock = clock;
    this.metrics = metrics;
  }

  /** Adds or replaces rows, and returns the id of the run that scores those that changed. */
  public String put(String dataset, Origin origin, List<Example> rows) {
    return put(dataset, origin, rows, List.of());
  }

  /** As {@link #put(String, Origin, List)}, with the reader's findings for that run's report. */
  public String put(String dataset, Origin origin, List<Example> rows, List<String> findings) {
    Batch batch = new Batch(Run.newId(origin.at()), false);
    List<Change> changes = new ArrayList<>();
    rows.forEach(row -> changes.add(new RowPut(dataset, origin, batch, row, List.of(), null)));
    changes.add(new BatchEnded(dataset, origin, batch, findings));
    append(changes);
    changeCounter(metrics, dataset, origin.source()).increment(rows.size());
    return batch.run();
  }

  public void delete(String dataset, Origin origin, String id) {
    append(List.of(new RowDeleted(dataset, origin, id)));
    changeCounter(metrics, dataset, origin.source()).increment();
  }

  /** Requests a run, and returns its id. */
  public String requestRun(String dataset, RunRequest request, @Nullable String author) {
    Origin origin = new Origin(Source.API, null, author, clock.instant());
    String run = Run.newId(origin.at());
    append(
        List.of(
            new RunRequested(
                dataset, origin, run, request.equals(RunRequest.ALL_ROWS) ? null : request)));
    return run;
  }

  /** Returns once Kafka has all the changes, or throws {@link CannotFinishException}. */
  public void append(List<? extends Change> changes) {
    append(Topic.CHANGES, changes);
  }

  /** The same for what people write to another topic, such as a label. */
  public void append(Topic topic, List<? extends Event> events) {
    Request request = new Request(topic, events, new CompletableFuture<>());
    waiting.add(request);
    commitWaiting(request);
    try {
      request.done().join();
    } catch (CompletionException e) {
      String cause = Texts.sentence(Texts.rootMessage(e));
      throw new CannotFinishException(
          "Kafka did not confirm the change: " + cause + " Send it again; a repeat does no harm.",
          e);
    }
  }

  private synchronized void commitWaiting(Request own) {
    if (own.done().isDone()) {
      return;
    }
    List<Request> requests = Stream.generate(waiting::poll).takeWhile(Objects::nonNull).toList();
    try {
      Sender out = connect();
      out.atomically(
          () ->
              requests.forEach(
                  request -> request.events().forEach(event -> out.send(request.topic(), event))));
      requests.forEach(request -> request.done().complete(null));
    } catch (RuntimeException e) {
      requests.forEach(request -> request.done().completeExceptionally(e));
      close();
    }
  }

  /** Ends a transaction that a crash left open, which would otherwise hold up every reader. */
  public synchronized void recover() {
    connect().fenceOthers();
  }

  private Sender connect() {
    if (sender == null) {
      sender = cluster.transactionalSender("requests-" + cluster.instance());
    }
    return sender;
  }

  /** The count of rows that a source added, changed or deleted. */
  public static Counter changeCounter(MeterRegistry metrics, String dataset, Source source) {
    return Counter.builder("evalsync.changes")
        .description("Rows added, changed or deleted")
        .tags("dataset", dataset, "source", source.label())
        .register(metrics);
  }

  @Override
  public synchronized void close() {
    if (sender != null) {
      sender.close();
      sender = null;
    }
  }
}
