package dev.evalsync.ingest.hosted;

import dev.evalsync.ingest.reply.DatasetTopicReader;
import dev.evalsync.schemas.events.RowEvent;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Notes;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * The notes that the service has seen on a dataset's rows, which tell an old copy from a rewrite.
 */
public final class SeenNotes {
  private final DatasetTopicReader<RowEvent> examples;
  private final Map<String, Set<String>> hashes = new HashMap<>();

  public SeenNotes(DatasetTopicReader<RowEvent> examples) {
    this.examples = examples;
  }

  Set<String> of(String id) {
    return hashes.getOrDefault(id, Set.of());
  }

  /** Reads the revisions that were added since the last call. */
  void catchUp() {
    examples.catchUp(
        event -> {
          if (event instanceof RowEvent.RowSynced synced) {
            Example row = synced.example();
            row.note()
                .map(Notes::hash)
                .ifPresent(hashes.computeIfAbsent(row.id(), id -> new HashSet<>())::add);
          }
        });
  }
}
