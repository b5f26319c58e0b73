package dev.evalsync.schemas.events;

import com.fasterxml.jackson.annotation.JsonTypeName;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.SyncState;

/** The service's own copy of a dataset, after the sync rule. */
public sealed interface RowEvent extends Event
    permits RowEvent.RowSynced, RowEvent.RowRemoved, RowEvent.RemovalsConfirmed, Baseline {

  /**
   * A new revision of a row.
   *
   * @param revision counts this row's changes from 1
   * @param example the row after the rule
   * @param state how the source had it
   */
  @JsonTypeName("row_synced")
  record RowSynced(String dataset, Origin origin, long revision, Example example, SyncState state)
      implements RowEvent {
    @Override
    public String subject() {
      return "row/" + example.id();
    }
  }

  /**
   * A row is gone. The tally reads this too, to forget the row's latest results.
   *
   * @param position the place in the dataset's log; results from before it no longer count
   */
  @JsonTypeName("row_removed")
  record RowRemoved(String dataset, Origin origin, long revision, long position, String id)
      implements RowEvent, RunEvent {
    @Override
    public String subject() {
      return "row/" + id;
    }
  }

  /** A person agrees that the rows removed so far also go where the dataset is published. */
  @JsonTypeName("removals_confirmed")
  record RemovalsConfirmed(String dataset, Origin origin) implements RowEvent, Change {
    @Override
    public String subject() {
      return "removals";
    }
  }
}
