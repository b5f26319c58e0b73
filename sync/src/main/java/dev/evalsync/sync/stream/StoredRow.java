package dev.evalsync.sync.stream;

import dev.evalsync.schemas.events.Change.RowPut;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Notes;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.rows.SyncState;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A row in sync's state. A deleted row stays, without content, so that its revision numbers go on
 * if it returns.
 *
 * @param position where in the dataset's log the row last changed
 * @param notes hashes of its notes, the latest last
 * @param follows the id of the row before it in its source
 */
record StoredRow(
    @Nullable Example example,
    SyncState state,
    Source owner,
    long revision,
    long position,
    List<String> notes,
    @Nullable String follows) {
  private static final int NOTES_KEPT = 100;

  static final StoredRow NEVER_SEEN =
      new StoredRow(null, SyncState.NO_NOTE, Source.API, 0, 0, List.of(), null);

  boolean exists() {
    return example != null;
  }

  StoredRow removed(long at) {
    return new StoredRow(null, state, owner, revision + 1, at, notes, null);
  }

  StoredRow movedBehind(@Nullable String id) {
    return new StoredRow(example, state, owner, revision, position, notes, id);
  }

  List<String> notesWith(RowPut put) {
    Set<String> all = new LinkedHashSet<>(put.earlierNotes());
    all.addAll(notes);
    Optional<String> latest = put.example().note().map(Notes::hash);
    latest.ifPresent(all::remove);
    latest.ifPresent(all::add);
    return all.stream().skip(Math.max(0, all.size() - NOTES_KEPT)).toList();
  }
}
