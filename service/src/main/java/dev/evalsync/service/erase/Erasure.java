package dev.evalsync.service.erase;

import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.rows.DatasetName;
import java.util.Collection;
import java.util.Set;
import java.util.UUID;

/**
 * What is to be erased.
 *
 * @param ids the rows; none for the whole dataset
 * @param salt makes the rows' aliases, and is forgotten afterwards
 */
public record Erasure(String dataset, Set<String> ids, String salt) {
  public static Erasure of(String dataset, Collection<String> ids) {
    return new Erasure(DatasetName.check(dataset), Set.copyOf(ids), UUID.randomUUID().toString());
  }

  boolean takesDataset() {
    return ids.isEmpty();
  }

  /** What stands for the row where a run must go on counting it. */
  String alias(String id) {
    return "erased-" + Hashes.sha256(salt + id).substring(0, 12);
  }
}
