package dev.evalsync.worker;

import dev.evalsync.judge.graders.Budget;
import dev.evalsync.judge.graders.Spending;
import dev.evalsync.judge.graders.VerdictCache;
import dev.evalsync.judge.scoring.Journal;
import dev.evalsync.judge.scoring.OutagePolicy;
import dev.evalsync.judge.scoring.Scorer;
import dev.evalsync.judge.scoring.ScoringContext;
import dev.evalsync.schemas.events.RunEvent.RowScored;
import dev.evalsync.schemas.events.Task;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** How a worker scores one dataset. Each run gets the budget anew, in each worker. */
public final class DatasetScoring {
  private static final int RUNS_KEPT = 1_000;

  private final Scorer scorer;
  private final VerdictCache cache;
  private final Budget budget;
  private final Spending.Meter meter;
  private final Map<String, Spending> byRun = new LinkedHashMap<>(16, 0.75f, true);

  public DatasetScoring(Scorer scorer, VerdictCache cache, Budget budget, Spending.Meter meter) {
    this.scorer = scorer;
    this.cache = cache;
    this.budget = budget;
    this.meter = meter;
  }

  CompletableFuture<RowScored> score(Task task, OutagePolicy outages, Executor calls) {
    Spending spent = spending(task.run()).forRow();
    ScoringContext session = new ScoringContext(outages, cache, spent, Journal.NONE);
    return scorer
        .score(task.example(), task.repetitions(), task.baseline(), session, calls)
        .thenApply(
            row ->
                new RowScored(
                    task.dataset(),
                    task.run(),
                    task.position(),
                    task.revision(),
                    row,
                    false,
                    task.follows(),
                    spent.usage()));
  }

  private synchronized Spending spending(String run) {
    Spending spending = byRun.computeIfAbsent(run, unused -> new Spending(budget, meter));
    if (byRun.size() > RUNS_KEPT) {
      byRun.remove(byRun.keySet().iterator().next());
    }
    return spending;
  }
}
