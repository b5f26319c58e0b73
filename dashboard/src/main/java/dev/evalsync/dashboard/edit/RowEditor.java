package dev.evalsync.dashboard.edit;

import dev.evalsync.dashboard.query.Place;
import dev.evalsync.dashboard.query.Queries;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.events.Change;
import dev.evalsync.schemas.events.EditEvent;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.RowEvent.RowSynced;
import dev.evalsync.schemas.events.ThreadEvent.Filed;
import dev.evalsync.schemas.rows.Caller;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Notes;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.RowChangedException;
import dev.evalsync.schemas.rows.RowEdit;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.topics.Topic;
import io.javalin.http.ConflictResponse;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Sends each edit to its row's owner. An edit holds its row's lock until the read model shows it,
 * so the next one sees it. The owner checks once more, for edits that came through another process.
 */
public final class RowEditor {
  /** The most characters in a note, a reference or a question that a person types. */
  public static final int MAX_TEXT = 100_000;

  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private final Queries queries;
  private final EditingStages stages;
  private final Clock clock;
  private final List<Object> locks = Stream.generate(Object::new).limit(64).toList();

  public RowEditor(Queries queries, EditingStages stages, Clock clock) {
    this.queries = queries;
    this.stages = stages;
    this.clock = clock;
  }

  public EditableRow open(String dataset, String id) {
    RowSynced row = queries.rows().current(dataset, id);
    Optional<EditableSource> source = sourceOf(row);
    if (source.isEmpty()) {
      return new EditableRow(
          row, Applied.DATASET, Optional.empty(), Optional.empty(), Optional.empty());
    }
    Optional<Place> place = queries.edits().place(dataset, id);
    return new EditableRow(
        row,
        source.get().applied(),
        place.map(source.get()::describe),
        queries.edits().proposal(dataset, id).filter(made -> !made.edit().isIn(row.example())),
        source.get().obstacle(place));
  }

  private Optional<EditableSource> sourceOf(RowSynced row) {
    return stages
        .sources()
        .apply(row.dataset())
        .filter(source -> row.origin().source().configured());
  }

  /**
   * Saves an edit. It throws {@link ConflictResponse} if the row's source can't be written.
   *
   * @param current says whether the row still is as the author saw it; if not, this throws {@link
   *     RowChangedException}
   */
  public Applied edit(
      String dataset, String id, RowEdit asked, Predicate<EditableRow> current, Caller caller) {
    synchronized (lock(dataset, id)) {
      EditableRow row = open(dataset, id);
      row.obstacle()
          .ifPresent(
              why -> {
                throw new ConflictResponse(why);
              });
      if (!current.test(row)) {
        throw new RowChangedException(id);
      }
      requireSomethingToSettle(asked, row.shown());
      RowEdit edit = asked.madeOn(row.shown());
      if (!edit.isIn(row.shown())) {
        save(row, edit, origin(caller));
        queries.await(
            () ->
                queries.rows().find(dataset, id).isEmpty() || edit.isIn(open(dataset, id).shown()),
            PATIENCE);
      }
      return row.applied();
    }
  }

  private static void requireSomethingToSettle(RowEdit edit, Example row) {
    Example edited = edit.applyTo(row);
    if (edit.settle() != null && edited.note().isEmpty()) {
      throw new InvalidInputException(
          "Row " + row.id() + " has no note to settle on. Write one first.");
    }
    if (edit.settle() == RowEdit.Settle.PIN && edited.criteria().expectedBehavior().isEmpty()) {
      throw new InvalidInputException("Row " + row.id() + " has no expected_behavior to pin.");
    }
    boolean agree = Notes.same(row.note().orElse(""), row.criteria().expectedBehavior().orElse(""));
    // With a new note, take-note only asks for what happens anyway.
    if (agree
        && edit.settle() != null
        && (edit.notes() == null || edit.settle() == RowEdit.Settle.PIN)) {
      throw new ConflictResponse(
          "The note and the criteria of row "
              + row.id()
              + " agree, so there is nothing to settle.");
    }
  }

  private void save(EditableRow row, RowEdit edit, Origin origin) {
    RowSynced stored = row.stored();
    if (row.applied() == Applied.DATASET) {
      change(
          stored.dataset(),
          origin,
          batch ->
              new Change.RowEdited(stored.dataset(), origin, batch, stored.example().id(), edit));
    } else if (row.applied() == Applied.PROPOSAL) {
      RowEdit whole = row.pending().map(earlier -> earlier.then(edit)).orElse(edit);
      if (whole.isIn(stored.example())) {
        row.proposal().ifPresent(this::close);
      } else {
        record(stored, whole, origin, true);
      }
    } else {
      try {
        sourceOf(stored).orElseThrow().write(stored.example().id(), edit);
      } catch (InvalidInputException e) {
        throw new ConflictResponse(String.valueOf(e.getMessage()));
      }
      record(stored, edit, origin, false);
    }
  }

  private void record(RowSynced row, RowEdit edit, Origin origin, boolean proposed) {
    String key = UUID.randomUUID().toString().replace("-", "");
    stages
        .publish()
        .accept(
            Topic.EDITS,
            List.of(
                new EditEvent.Made(
                    row.dataset(),
                    row.example().id(),
                    key,
                    origin,
                    row.revision(),
                    edit,
                    proposed)));
  }

  /** Takes back the proposal with this key. One that has been replaced since is not touched. */
  public void withdraw(String dataset, String id, String key) {
    synchronized (lock(dataset, id)) {
      Optional<EditEvent.Made> open = queries.edits().proposal(dataset, id);
      if (open.isPresent()) {
        close(
            open.filter(made -> made.key().equals(key))
                .orElseThrow(() -> new RowChangedException(id)));
        queries.await(() -> queries.edits().proposal(dataset, id).isEmpty(), PATIENCE);
      }
    }
  }

  private void close(EditEvent.Made made) {
    stages
        .publish()
        .accept(Topic.EDITS, List.of(new EditEvent.Closed(made.dataset(), made.id(), made.key())));
  }

  /**
   * Adds a row to the service's own copy. It never replaces one: that throws {@link
   * ConflictResponse}.
   */
  public void add(String dataset, Example row, Caller caller) {
    synchronized (lock(dataset, row.id())) {
      if (queries.rows().find(dataset, row.id()).isPresent()) {
        throw new ConflictResponse(
            "There is a row \""
                + row.id()
                + "\" already. Edit that one, or give this one another id.");
      }
      Origin origin = origin(caller);
      change(
          dataset,
          origin,
          batch -> new Change.RowPut(dataset, origin, batch, row, List.of(), null));
      if (!queries.await(() -> queries.rows().find(dataset, row.id()).isPresent(), PATIENCE)) {
        throw new CannotFinishException(
            "The row is saved, and appears once the sync role has caught up.");
      }
    }
  }

  private void change(String dataset, Origin origin, Function<Change.Batch, Change> change) {
    Change.Batch batch = new Change.Batch(Run.newId(origin.at()), false);
    stages
        .publish()
        .accept(
            Topic.CHANGES,
            List.of(change.apply(batch), new Change.BatchEnded(dataset, origin, batch)));
  }

  /** Judges an earlier answer against the row as the edit would leave it. Nothing is saved. */
  public Result tryOut(EditableRow row, RowEdit edit, Result earlier) {
    return stages.judge().judge(row.stored().dataset(), edit.applyTo(row.shown()), earlier);
  }

  /**
   * Completes a draft from Slack, or without a report discards it. It says whether that is done
   * already.
   */
  public boolean finishDraft(Filed draft, Optional<Report> typed, Caller caller) {
    Origin by = origin(caller);
    typed.ifPresentOrElse(
        report -> stages.drafts().complete(draft, report, by),
        () -> stages.drafts().discard(draft, by));
    return queries.await(
        () ->
            queries.edits().draft(draft.dataset(), draft.id()).isEmpty()
                && (typed.isEmpty()
                    || queries.rows().find(draft.dataset(), draft.id()).isPresent()),
        PATIENCE);
  }

  private Origin origin(Caller caller) {
    return new Origin(Source.API, null, caller.name(), clock.instant());
  }

  private Object lock(String dataset, String id) {
    return locks.get(Math.floorMod(Objects.hash(dataset, id), locks.size()));
  }
}
