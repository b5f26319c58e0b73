package dev.evalsync.dashboard.edit;

import dev.evalsync.dashboard.query.Place;
import dev.evalsync.schemas.rows.RowEdit;
import java.util.Optional;

/** A dataset's configured source, as far as an edit of its rows is concerned. */
public interface EditableSource {
  Applied applied();

  /** Why a row in this file can't be edited here, and where to edit it. */
  Optional<String> obstacle(Optional<Place> place);

  /** The place as a person knows it. */
  default Place describe(Place place) {
    return place;
  }

  /**
   * Writes to the source, unless it takes proposals. It throws {@link RowChangedException} if the
   * row there is not as the author saw it, and {@link InvalidInputException} if it can't take the
   * edit.
   */
  default void write(String id, RowEdit edit) {}
}
