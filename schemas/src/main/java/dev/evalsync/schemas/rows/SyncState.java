package dev.evalsync.schemas.rows;

import dev.evalsync.schemas.PublicApi;
import java.util.Locale;

/** How a row's note and its {@code expected_behavior} stood before the sync rule was applied. */
@PublicApi
public enum SyncState {
  /** They are equal. */
  IN_SYNC,
  /** There is a note and no copy. */
  MISSING,
  /** The copy is of an earlier note. */
  STALE,
  /** A person rewrote the copy for this very note. */
  PINNED,
  /** They differ, and only a person can say which is right. */
  DIVERGED,
  /** Neither a note nor criteria, on a row that the judge scores. */
  BARE,
  /** No note, and none is needed. */
  NO_NOTE;

  /** Whether this counts as criteria drift. */
  public boolean drifted() {
    return this == MISSING || this == STALE || this == DIVERGED;
  }

  /** The name in JSON and metrics. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
