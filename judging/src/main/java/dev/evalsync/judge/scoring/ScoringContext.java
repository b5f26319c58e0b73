package dev.evalsync.judge.scoring;

import dev.evalsync.judge.graders.Spending;
import dev.evalsync.judge.graders.VerdictCache;

/** What all calls of one run share: the outage policy, the cache, the budget and the journal. */
public record ScoringContext(
    OutagePolicy outages, VerdictCache cache, Spending spending, Journal journal) {

  /** A context with no cache, budget or journal, for judging outside a run. */
  public static ScoringContext plain() {
    return new ScoringContext(
        new StopOnOutage(), VerdictCache.NONE, Spending.unlimited(), Journal.NONE);
  }
}
