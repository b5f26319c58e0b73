package dev.evalsync.schemas.runs;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How one row did in one run, without answers or reasons. This is all that a later run is compared
 * with.
 *
 * @param fingerprint of the row as it was scored
 * @param grader what scored it; absent where the source of these counts does not say
 */
public record RowCounts(String id, String fingerprint, @Nullable String grader, Counts counts) {
  /**
   * The counts, if they are of this version of the row. An edited row has nothing to compare to.
   */
  public Optional<Counts> forVersion(String laterFingerprint) {
    return fingerprint.equals(laterFingerprint) ? Optional.of(counts) : Optional.empty();
  }
}
