package dev.evalsync.schemas.rows;

import dev.evalsync.schemas.PublicApi;
import java.util.Optional;

/** What the judge is told to look for. */
@PublicApi
public record Criteria(
    Optional<String> expectedBehavior,
    Optional<String> evaluationCriteria,
    Optional<String> failureMode) {
  public boolean isEmpty() {
    return !hasProse() && failureMode.isEmpty();
  }

  /** Whether somebody said what this very row needs, beyond naming a failure mode. */
  public boolean hasProse() {
    return expectedBehavior.isPresent() || evaluationCriteria.isPresent();
  }
}
