package dev.evalsync.sync.pass;

import dev.evalsync.schemas.rows.Example;
import java.util.List;
import java.util.Map;

/** Finds the notes that rows had before, which tell an outdated copy from a person's rewrite. */
public interface EarlierNotesLookup {
  /** For a source that keeps no history. */
  EarlierNotesLookup NONE = rows -> Map.of();

  /** Returns the hashes of earlier notes by row id, for those rows that have any. */
  Map<String, List<String>> find(List<Example> rows);
}
