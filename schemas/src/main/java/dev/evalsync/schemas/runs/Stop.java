package dev.evalsync.schemas.runs;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/**
 * Why work ended before it was done.
 *
 * @param cause the cause of the results that are errored for it
 */
public record Stop(String cause, String reason) {
  public static final String CANCELLED = "cancelled";
  public static final String BUDGET = "budget";

  /** The target did not report the commit under test. */
  public static final String NOT_DEPLOYED = "not_deployed";

  private static final Set<String> OF_A_RUN = Set.of(CANCELLED, BUDGET, NOT_DEPLOYED);
  public static final Stop ROW_DELETED =
      new Stop("deleted", "The row was deleted before it was scored.");

  /** What stopped the run before this row was scored, if anything did. */
  public static Optional<Stop> ofRun(RowResults row) {
    return row.results().stream()
        .filter(result -> result.cause() != null && OF_A_RUN.contains(result.cause()))
        .findFirst()
        .map(result -> new Stop(Objects.requireNonNull(result.cause()), result.reason()));
  }

  /** Whether this is the verdict of a run that was stopped. */
  public static boolean ended(Verdict verdict) {
    return verdict.checks().stream().anyMatch(check -> OF_A_RUN.contains(check.name()));
  }

  public static boolean cancelled(Verdict verdict) {
    return verdict.checks().stream().anyMatch(check -> check.name().equals(CANCELLED));
  }

  /** A run that was stopped never passes, whatever share of errors its gate allows. */
  public Verdict verdict(Counts results) {
    return new Verdict(results, List.of(new Verdict.Check(cause, false, reason)));
  }
}
