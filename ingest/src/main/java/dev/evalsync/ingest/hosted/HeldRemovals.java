package dev.evalsync.ingest.hosted;

import dev.evalsync.schemas.events.RowEvent;
import dev.evalsync.schemas.rows.Origin;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one dataset that left it in a crowd, and wait for a person's consent before they are
 * removed at a vendor's. It is folded from the examples topic, so it is the same after a restart.
 */
final class HeldRemovals {
  private final Set<String> held = new LinkedHashSet<>();
  private final Set<String> confirmed = new LinkedHashSet<>();
  private final List<String> together = new ArrayList<>();
  // For each row that was ever removed, whether it has come back.
  private final Map<String, Boolean> returned = new HashMap<>();
  private @Nullable Origin revision;
  private int removedByRevision;

  void apply(RowEvent event) {
    if (event instanceof RowEvent.RowRemoved removed) {
      returned.put(removed.id(), false);
    }
    if (event instanceof RowEvent.RowRemoved removed && removed.origin().source().configured()) {
      if (!removed.origin().equals(revision)) {
        revision = removed.origin();
        removedByRevision = 0;
        together.clear();
      }
      together.add(removed.id());
      if (++removedByRevision > HostedPublisher.FEW) {
        held.addAll(together);
        together.clear();
      }
    } else if (event instanceof RowEvent.RowSynced synced) {
      returned.replace(synced.example().id(), true);
      held.remove(synced.example().id());
      confirmed.remove(synced.example().id());
    } else if (event instanceof RowEvent.RemovalsConfirmed) {
      confirmed.addAll(held);
      held.clear();
    }
  }

  boolean hasReturned(String id) {
    return returned.getOrDefault(id, false);
  }

  Set<String> held() {
    return Collections.unmodifiableSet(held);
  }

  /** The rows that may go now. Take out each that is dealt with. */
  Set<String> confirmed() {
    return confirmed;
  }
}
