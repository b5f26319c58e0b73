package dev.evalsync.dashboard.store;

import dev.evalsync.schemas.events.EditEvent;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Label;
import dev.evalsync.schemas.events.ThreadEvent;
import dev.evalsync.schemas.events.ThreadEvent.Filed;
import dev.evalsync.schemas.runs.Outcome;

/** Applies labels, edits and Slack's drafts to their tables. None of them is ever pruned. */
final class PeoplesWork {
  private PeoplesWork() {}

  /** Returns false if the event is of another kind. */
  static boolean apply(Sql sql, Event event, byte[] json) {
    if (event instanceof Label label) {
      sql.update(
          "INSERT OR REPLACE INTO labels VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
          label.dataset(),
          label.subject(),
          label.run(),
          label.id(),
          label.repetition(),
          label.drawn(),
          label.result().outcome() == Outcome.PASSED,
          label.label(),
          json);
    } else if (event instanceof EditEvent.Made made) {
      sql.update(
          "INSERT OR IGNORE INTO edits VALUES (?, ?, ?, ?, 0, ?)",
          made.dataset(),
          made.id(),
          made.key(),
          made.proposed(),
          json);
    } else if (event instanceof EditEvent.Closed closed) {
      sql.update(
          "UPDATE edits SET closed = 1 WHERE dataset = ? AND id = ? AND key = ?",
          closed.dataset(),
          closed.id(),
          closed.key());
    } else if (event instanceof Filed filed && filed.state() == Filed.State.DRAFT) {
      sql.update(
          "INSERT OR REPLACE INTO drafts VALUES (?, ?, ?)", filed.dataset(), filed.id(), json);
    } else if (event instanceof Filed filed) {
      sql.update("DELETE FROM drafts WHERE dataset = ? AND id = ?", filed.dataset(), filed.id());
    } else {
      return event instanceof ThreadEvent;
    }
    return true;
  }
}
