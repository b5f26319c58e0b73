package dev.evalsync.judge.scoring;

import dev.evalsync.judge.graders.Spending;
import dev.evalsync.judge.graders.VerdictCache;
import dev.evalsync.schemas.runs.TestedVersion;
import java.util.Optional;

/**
 * What all calls of one run share.
 *
 * @param confirmsRegressions whether every regression gets extra tries, and not only a returned bug
 */
public record ScoringContext(
    OutagePolicy outages,
    VerdictCache cache,
    Spending spending,
    Journal journal,
    boolean confirmsRegressions,
    Optional<TestedVersion> version) {
  public ScoringContext(
      OutagePolicy outages, VerdictCache cache, Spending spending, Journal journal) {
    this(outages, cache, spending, journal, false, Optional.empty());
  }

  /** A context with no cache, budget or journal, for judging outside a run. */
  public static ScoringContext plain() {
    return new ScoringContext(
        new StopOnOutage(), VerdictCache.NONE, Spending.unlimited(), Journal.NONE);
  }
}
