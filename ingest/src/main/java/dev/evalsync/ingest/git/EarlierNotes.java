package dev.evalsync.ingest.git;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The earlier notes that were found in git's history.
 *
 * @param byRow for a row's id, hashes of notes that it had before
 * @param gap why some history could not be searched, if a row is still unexplained
 */
public record EarlierNotes(Map<String, List<String>> byRow, Optional<String> gap) {
  public static final EarlierNotes NONE = new EarlierNotes(Map.of(), Optional.empty());

  /** What to tell a person about the gap. */
  public Optional<String> warning() {
    return gap.map(
        "Diverged rows may only be stale: their earlier notes were not found, and %s."::formatted);
  }

  public List<String> of(String id) {
    return byRow.getOrDefault(id, List.of());
  }
}
