package dev.evalsync.sync;

import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.PublicApi;
import dev.evalsync.schemas.rows.Check;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Notes;
import dev.evalsync.schemas.rows.SyncState;
import java.util.Collection;
import java.util.Optional;
import java.util.Set;

/**
 * Mirrors {@code outputs.notes} into {@code metadata.expected_behavior}, one way. It is idempotent,
 * deletes nothing, and changes neither a note nor criteria that a person wrote.
 *
 * <pre>{@code
 * Example ready = SyncRule.DEFAULT.apply(row).example();
 * }</pre>
 *
 * @param defaultFailureMode what a row with no note and no criteria is judged by
 * @param defaultGrader the dataset's grader, which scores the rows that name none
 * @param checkedByDataset whether the dataset has checks that say what a right answer is, so that
 *     no row is bare for having nothing of its own
 */
@PublicApi
public record SyncRule(String defaultFailureMode, String defaultGrader, boolean checkedByDataset) {
  public static final SyncRule DEFAULT = new SyncRule("grounding");

  /** The rule for a dataset that has no checks. */
  public SyncRule(String defaultFailureMode, String defaultGrader) {
    this(defaultFailureMode, defaultGrader, false);
  }

  /** The rule for a dataset that the judge scores. */
  public SyncRule(String defaultFailureMode) {
    this(defaultFailureMode, Example.JUDGE);
  }

  /** Applies the rule to a row whose earlier notes are not known. */
  public Synced apply(Example row) {
    return apply(row, Set.of());
  }

  /**
   * Applies the rule.
   *
   * @param earlierNotes {@link Notes#hash} of notes the row had before, which tell an outdated copy
   *     made by hand from a rewrite
   */
  public Synced apply(Example row, Collection<String> earlierNotes) {
    SyncState state = classify(row, earlierNotes);
    return switch (state) {
      case MISSING, STALE -> takeNote(row, state);
      case IN_SYNC -> refreshStamp(row);
      case BARE ->
          new Synced(
              state,
              Synced.Action.DEFAULT_FAILURE_MODE,
              row.withMetadata(Example.FAILURE_MODE, defaultFailureMode));
      case PINNED, DIVERGED, NO_NOTE -> new Synced(state, Synced.Action.NONE, row);
    };
  }

  /** Settles a row by making {@code expected_behavior} follow the note, whatever it held. */
  public Synced takeNote(Example row) {
    requireNote(row);
    return takeNote(row, classify(row, Set.of()));
  }

  private static Synced takeNote(Example row, SyncState state) {
    String note = row.note().orElseThrow();
    return new Synced(
        state,
        Synced.Action.COPY_NOTE,
        row.withMetadata(Example.EXPECTED_BEHAVIOR, note)
            .withMetadata(Example.NOTE_HASH, Notes.hash(note)));
  }

  /** Settles a row by keeping {@code expected_behavior} and stamping it for the note. */
  public Synced pin(Example row) {
    String note = requireNote(row);
    if (row.criteria().expectedBehavior().isEmpty()) {
      throw new InvalidInputException(
          "Row " + row.id() + " has no expected_behavior to pin. Write one first.");
    }
    return new Synced(
        classify(row, Set.of()),
        Synced.Action.PIN,
        row.withMetadata(Example.NOTE_HASH, Notes.hash(note)));
  }

  private static String requireNote(Example row) {
    String message =
        "Row %s has no note. Write one, or delete note_hash to keep expected_behavior without one.";
    return row.note().orElseThrow(() -> new InvalidInputException(message.formatted(row.id())));
  }

  /** The row's state. The first case that matches decides. */
  public SyncState classify(Example row, Collection<String> earlierNotes) {
    Optional<String> note = row.note();
    Optional<String> copy = row.criteria().expectedBehavior();
    Optional<String> stamp = stamp(row);
    if (note.isEmpty()) {
      if (copy.isPresent() && stamp.isPresent()) {
        return SyncState.DIVERGED;
      }
      boolean checksAlone = !row.hasReference() && (checkedByDataset || !Check.on(row).isEmpty());
      return row.criteria().isEmpty()
              && !checksAlone
              && row.withDefaultGrader(defaultGrader).usesJudge()
          ? SyncState.BARE
          : SyncState.NO_NOTE;
    }
    if (copy.isEmpty()) {
      return SyncState.MISSING;
    }
    if (Notes.same(note.get(), copy.get())) {
      return SyncState.IN_SYNC;
    }
    if (stamp.equals(note.map(Notes::hash))) {
      return SyncState.PINNED;
    }
    String copyHash = Notes.hash(copy.get());
    return stamp.equals(Optional.of(copyHash)) || earlierNotes.contains(copyHash)
        ? SyncState.STALE
        : SyncState.DIVERGED;
  }

  /** Updates an outdated {@code note_hash}. A row that has none is left unchanged. */
  private static Synced refreshStamp(Example row) {
    String current = Notes.hash(row.note().orElseThrow());
    if (stamp(row).filter(stamp -> !stamp.equals(current)).isEmpty()) {
      return new Synced(SyncState.IN_SYNC, Synced.Action.NONE, row);
    }
    return new Synced(
        SyncState.IN_SYNC,
        Synced.Action.REFRESH_STAMP,
        row.withMetadata(Example.NOTE_HASH, current));
  }

  private static Optional<String> stamp(Example row) {
    return row.metadataText(Example.NOTE_HASH).map(String::strip);
  }
}
