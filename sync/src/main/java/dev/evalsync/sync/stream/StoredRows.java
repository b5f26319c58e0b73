package dev.evalsync.sync.stream;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.Change.RowDeleted;
import dev.evalsync.schemas.events.Change.RowEdited;
import dev.evalsync.schemas.events.Change.RowPut;
import dev.evalsync.schemas.events.Control;
import dev.evalsync.schemas.events.RowEvent.RowRemoved;
import dev.evalsync.schemas.events.RowEvent.RowSynced;
import dev.evalsync.schemas.events.RunEvent;
import dev.evalsync.schemas.events.StatusEvent.ProblemRaised;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.sync.Synced;
import dev.evalsync.topics.StateTable;
import dev.evalsync.topics.Step;
import dev.evalsync.topics.Topic;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;

/** Applies each change to its row, with the rule, unless the row's owner forbids it. */
final class StoredRows {
  private final Step.Context context;
  private final Function<String, DatasetPolicy> policies;
  private final MeterRegistry metrics;
  private final StateTable<StoredRow> rows;
  private final LogPositions positions;
  private final Runs runs;

  StoredRows(
      Step.Context context,
      Function<String, DatasetPolicy> policies,
      MeterRegistry metrics,
      StateTable<StoredRow> rows,
      LogPositions positions,
      Runs runs) {
    this.context = context;
    this.policies = policies;
    this.metrics = metrics;
    this.rows = rows;
    this.positions = positions;
    this.runs = runs;
  }

  void put(RowPut put) {
    String dataset = put.dataset();
    String id = put.example().id();
    Source source = put.origin().source();
    StoredRow before = rows.get(dataset, id).orElse(StoredRow.NEVER_SEEN);

    if (refused(dataset, id, before, put.origin())) {
      return;
    }
    DatasetPolicy policy = policies.apply(dataset);
    List<String> notes = before.notesWith(put);
    Synced synced = policy.rule().apply(put.example(), notes);
    Example example = synced.example();
    if (synced.state() == before.state()
        && source == before.owner()
        && example.equals(before.example())) {
      // A row that only moved within its source gets no new revision.
      if (!Objects.equals(put.follows(), before.follows())) {
        rows.put(dataset, id, before.movedBehind(put.follows()));
      }
      return;
    }
    runs.beforeChange(dataset, id, before);
    long position = positions.advance(dataset, before.exists() ? 0 : 1).position();
    long revision = before.revision() + 1;
    StoredRow row =
        new StoredRow(example, synced.state(), source, revision, position, notes, put.follows());
    rows.put(dataset, id, row);
    context.send(
        Topic.EXAMPLES, new RowSynced(dataset, put.origin(), revision, example, synced.state()));
    count(dataset, synced.action().label());
    if (source.configured() != (!before.exists() || before.owner().configured())
        && runs.followsCommits(dataset)) {
      context.send(Topic.SCORES, new RunEvent.RowHeld(dataset, id, source.configured()));
    }

    if (!put.batch().fullRun() && TaskWriter.needsScoring(before.example(), example)) {
      runs.score(put, row);
    }
  }

  /**
   * Two edits can both have been accepted, by two processes. The later must not undo the earlier.
   */
  void edit(RowEdited edited) {
    String dataset = edited.dataset();
    Origin by = edited.origin();
    StoredRow before = rows.get(dataset, edited.id()).orElse(StoredRow.NEVER_SEEN);
    Example row = before.example();
    boolean sourceHoldsIt = before.owner().configured() && policies.apply(dataset).hasSource();
    if (row == null || sourceHoldsIt || edited.edit().conflictsWith(row)) {
      String message =
          "An edit of row \"%s\" was refused, because the row had changed meanwhile. It was:\n%s"
              .formatted(edited.id(), Texts.shorten(edited.edit().typed(), 20_000));
      context.send(
          Topic.STATUS, new ProblemRaised(dataset, "refused/" + edited.id(), message, by.at()));
      count(dataset, "refuse");
      return;
    }
    Origin origin =
        before.owner() == Source.SLACK ? new Origin(Source.SLACK, null, by.author(), by.at()) : by;
    put(new RowPut(dataset, origin, edited.batch(), edited.edit().applyTo(row), List.of(), null));
  }

  void delete(RowDeleted deleted) {
    String dataset = deleted.dataset();
    StoredRow before = rows.get(dataset, deleted.id()).orElse(StoredRow.NEVER_SEEN);
    boolean notTheSources = deleted.origin().source().configured() && !before.owner().configured();
    if (!before.exists()
        || notTheSources
        || refused(dataset, deleted.id(), before, deleted.origin())) {
      return;
    }
    runs.beforeChange(dataset, deleted.id(), before);
    StoredRow row = before.removed(positions.advance(dataset, -1).position());
    rows.put(dataset, deleted.id(), row);
    runs.forget(dataset, deleted.id());
    RowRemoved removed =
        new RowRemoved(dataset, deleted.origin(), row.revision(), row.position(), deleted.id());
    context.send(Topic.EXAMPLES, removed);
    context.send(Topic.SCORES, removed);
    context.send(Topic.CONTROLS, new Control.RowStopped(dataset, deleted.id(), row.position()));
    count(dataset, "remove");
  }

  /** Refuses and reports a change by the API or Slack to a row of the configured source. */
  private boolean refused(String dataset, String id, StoredRow row, Origin origin) {
    if (origin.source().configured()
        || !row.exists()
        || !row.owner().configured()
        || !policies.apply(dataset).hasSource()) {
      return false;
    }
    String message =
        "A change to row \"%s\" from %s was refused, because the %s source holds that row. Change it there."
            .formatted(id, origin.source().label(), row.owner().label());
    context.send(Topic.STATUS, new ProblemRaised(dataset, "refused/" + id, message, origin.at()));
    count(dataset, "refuse");
    return true;
  }

  private void count(String dataset, String action) {
    actions(metrics, dataset, action).increment();
  }

  static Counter actions(MeterRegistry metrics, String dataset, String action) {
    return Counter.builder("evalsync.sync.actions")
        .description("What sync did with changes")
        .tags("dataset", dataset, "action", action)
        .register(metrics);
  }
}
