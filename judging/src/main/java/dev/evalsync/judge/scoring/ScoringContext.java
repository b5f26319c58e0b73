package dev.evalsync.judge.scoring;

import dev.evalsync.judge.graders.Spending;
import dev.evalsync.judge.graders.VerdictCache;

/** What the calls of one run share. */
public record ScoringContext(
    OutagePolicy patience, VerdictCache cache, Spending spending, Journal journal) {

  /** No waiting, no cache, no limit and no memory: for judging outside any run. */
  public static ScoringContext plain() {
    return new ScoringContext(
        OutagePolicy.NONE, VerdictCache.NONE, Spending.unlimited(), Journal.NONE);
  }
}
