package dev.evalsync.schemas.events;

import com.fasterxml.jackson.annotation.JsonTypeName;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.RowEdit;

/**
 * A person's edit of a row that a source holds. It is kept, so that the row's history can name
 * them.
 */
public sealed interface EditEvent extends Event {
  /** The row's id. */
  String id();

  /** Tells this edit from the row's others. */
  String key();

  /**
   * An edit was saved.
   *
   * @param revision the row's revision at that time
   * @param proposed whether write-back is to put it on its branch; otherwise it is in the source
   *     already. A row's latest proposal includes the open one before it
   */
  @JsonTypeName("edit_made")
  record Made(
      String dataset,
      String id,
      String key,
      Origin origin,
      long revision,
      RowEdit edit,
      boolean proposed)
      implements EditEvent {
    @Override
    public String subject() {
      return "made/" + key + "/" + id;
    }
  }

  /** A proposed edit was merged or withdrawn. */
  @JsonTypeName("edit_closed")
  record Closed(String dataset, String id, String key) implements EditEvent {
    @Override
    public String subject() {
      return "closed/" + key + "/" + id;
    }
  }
}
