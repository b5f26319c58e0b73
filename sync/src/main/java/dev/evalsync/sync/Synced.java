package dev.evalsync.sync;

import dev.evalsync.schemas.PublicApi;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.SyncState;
import java.util.Locale;

/**
 * The result of applying the rule to a row.
 *
 * @param state the row's state before
 * @param example the row afterwards
 */
@PublicApi
public record Synced(SyncState state, Action action, Example example) {
  /** What the rule did. */
  public enum Action {
    NONE,
    COPY_NOTE,
    REFRESH_STAMP,
    DEFAULT_FAILURE_MODE,
    PIN;

    /** The name in JSON and metrics. */
    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  public boolean changed() {
    return action != Action.NONE;
  }
}
