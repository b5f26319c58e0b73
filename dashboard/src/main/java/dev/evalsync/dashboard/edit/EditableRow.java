package dev.evalsync.dashboard.edit;

import dev.evalsync.dashboard.query.Place;
import dev.evalsync.schemas.events.EditEvent;
import dev.evalsync.schemas.events.RowEvent.RowSynced;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.RowEdit;
import java.util.Optional;

/**
 * A row as someone who is about to edit it sees it.
 *
 * @param proposal its edit that is not merged yet
 * @param obstacle why it can't be edited here, and where to edit it
 */
public record EditableRow(
    RowSynced stored,
    Applied applied,
    Optional<Place> place,
    Optional<EditEvent.Made> proposal,
    Optional<String> obstacle) {

  /** Whether git has changed the row since the proposal, which therefore is not on the branch. */
  public boolean proposalConflicts() {
    return proposal.filter(made -> made.edit().conflictsWith(stored.example())).isPresent();
  }

  /** The proposal that a further edit builds on. */
  Optional<RowEdit> pending() {
    return proposal.filter(made -> !proposalConflicts()).map(EditEvent.Made::edit);
  }

  /** The row as it will be once its proposal is merged. */
  public Example shown() {
    return pending().map(edit -> edit.applyTo(stored.example())).orElse(stored.example());
  }

  /** The HTTP entity tag, which differs after any edit, a proposed one too. */
  public String entityTag() {
    return '"' + Hashes.of(shown().toJson()) + '"';
  }
}
