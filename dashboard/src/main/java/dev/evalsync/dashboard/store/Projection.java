package dev.evalsync.dashboard.store;

import dev.evalsync.schemas.Records;
import dev.evalsync.schemas.events.Baseline.BaselineRow;
import dev.evalsync.schemas.events.DeadLetter;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.RowEvent.RowRemoved;
import dev.evalsync.schemas.events.RowEvent.RowSynced;
import dev.evalsync.schemas.events.RunEvent.RowScored;
import dev.evalsync.schemas.events.RunEvent.RunFinished;
import dev.evalsync.schemas.events.RunEvent.RunStarted;
import dev.evalsync.schemas.events.StatusEvent.ProblemCleared;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
import org.jspecify.annotations.Nullable;

/**
 * Applies one event to the tables. Events of one topic come in order, but the topics are read side
 * by side, so a row's results can come before the row.
 */
public final class Projection {
  private Projection() {}

  /** {@code json} is the event as it stood on its topic. */
  public static void apply(Sql sql, Event event, byte[] json) {
    if (event instanceof RowSynced synced) {
      sync(sql, synced, json);
    } else if (event instanceof RowRemoved removed) {
      remove(sql, removed, json);
    } else if (event instanceof RowScored scored) {
      score(sql, scored);
    } else if (event instanceof RunStarted started) {
      start(sql, started.run());
    } else if (event instanceof RunFinished finished) {
      start(sql, finished.run());
      sql.update("UPDATE runs SET finished = ? WHERE id = ?", json, finished.run().id());
    } else if (event instanceof BaselineRow row) {
      sql.update(
          "INSERT OR REPLACE INTO baseline_rows VALUES (?, ?, ?, ?, ?, ?)",
          row.dataset(),
          row.id(),
          row.run(),
          row.fingerprint(),
          row.counts().passed(),
          row.counts().total());
    } else if (event instanceof ProblemCleared) {
      sql.update(
          "DELETE FROM status WHERE dataset = ? AND subject = ?", event.dataset(), event.subject());
    } else if (event instanceof DeadLetter letter) {
      // The record itself stays on the topic.
      DeadLetter brief =
          new DeadLetter(
              letter.dataset(),
              letter.topic(),
              letter.partition(),
              letter.offset(),
              letter.cause(),
              letter.at(),
              "");
      sql.update(
          "INSERT OR IGNORE INTO dead_letters VALUES (?, ?, ?)",
          letter.subject(),
          letter.dataset(),
          Events.value(brief));
    } else {
      sql.update(
          "INSERT OR REPLACE INTO status VALUES (?, ?, ?)", event.dataset(), event.subject(), json);
    }
  }

  private static void sync(Sql sql, RowSynced synced, byte[] json) {
    Example row = synced.example();
    sql.update(
        """
        INSERT INTO rows (dataset, id, present, revision, state, weak, fingerprint)
        VALUES (?1, ?2, 1, ?3, ?4, ?5, ?6)
        ON CONFLICT DO UPDATE SET present = 1, revision = ?3, state = ?4, weak = ?5, fingerprint = ?6
        """,
        synced.dataset(),
        row.id(),
        synced.revision(),
        synced.state().label(),
        row.weakCriteria(),
        row.fingerprint());
    keepRevision(sql, synced.dataset(), row.id(), synced.revision(), json);
  }

  private static void remove(Sql sql, RowRemoved removed, byte[] json) {
    sql.update(
        """
        INSERT INTO rows (dataset, id, revision) VALUES (?1, ?2, ?3)
        ON CONFLICT DO UPDATE SET present = 0, revision = ?3
        """,
        removed.dataset(),
        removed.id(),
        removed.revision());
    setLatest(sql, removed.dataset(), removed.id(), removed.position(), null, null, Counts.NONE);
    keepRevision(sql, removed.dataset(), removed.id(), removed.revision(), json);
  }

  private static void keepRevision(Sql sql, String dataset, String id, long revision, byte[] json) {
    sql.update("INSERT OR REPLACE INTO revisions VALUES (?, ?, ?, ?)", dataset, id, revision, json);
  }

  private static void score(Sql sql, RowScored scored) {
    RowResults row = scored.row();
    sql.update(
        "INSERT OR IGNORE INTO results VALUES (?, ?, ?)",
        scored.run(),
        row.id(),
        Records.bytes(row));
    setLatest(
        sql,
        scored.dataset(),
        row.id(),
        scored.position(),
        scored.run(),
        row.fingerprint(),
        row.counts());
  }

  private static void setLatest(
      Sql sql,
      String dataset,
      String id,
      long position,
      @Nullable String run,
      @Nullable String fingerprint,
      Counts counts) {
    sql.update(
        """
        INSERT INTO rows (dataset, id, position, run, scored_fingerprint, passed, failed, skipped, errored)
        VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9)
        ON CONFLICT DO UPDATE SET position = ?3, run = ?4, scored_fingerprint = ?5,
          passed = ?6, failed = ?7, skipped = ?8, errored = ?9
        WHERE position <= ?3
        """,
        dataset,
        id,
        position,
        run,
        fingerprint,
        counts.passed(),
        counts.failed(),
        counts.skipped(),
        counts.errored());
  }

  private static void start(Sql sql, Run run) {
    sql.update(
        "INSERT OR IGNORE INTO runs (id, dataset, scope, run) VALUES (?, ?, ?, ?)",
        run.id(),
        run.dataset(),
        run.scope().name(),
        Records.bytes(run));
  }
}
