package dev.evalsync.worker;

import dev.evalsync.judge.graders.Budget;
import dev.evalsync.judge.graders.Spending;
import dev.evalsync.judge.graders.VerdictCache;
import dev.evalsync.judge.scoring.Journal;
import dev.evalsync.judge.scoring.OutagePolicy;
import dev.evalsync.judge.scoring.Scorer;
import dev.evalsync.judge.scoring.ScoringContext;
import dev.evalsync.judge.targets.TargetCaller;
import dev.evalsync.schemas.events.Task;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.Facets;
import dev.evalsync.schemas.runs.Question;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.Stop;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;

/** How a worker scores one dataset. Each run gets the budget anew, which all workers share. */
public final class DatasetScoring {
  private static final int RUNS_KEPT = 1_000;

  private final Scorer scorer;
  private final String identity;
  private final VerdictCache cache;
  private final Budget budget;
  private final Spending.Meter meter;
  private final boolean confirmsRegressions;
  private final Map<String, Spending> byRun = new LinkedHashMap<>(16, 0.75f, true);

  private final Map<String, Long> reported = new HashMap<>();

  /** {@code identity} differs whenever the target, the judge or the grading does. */
  public DatasetScoring(
      Scorer scorer,
      String identity,
      VerdictCache cache,
      Budget budget,
      Spending.Meter meter,
      boolean confirmsRegressions) {
    this.confirmsRegressions = confirmsRegressions;
    this.scorer = scorer;
    this.identity = identity;
    this.cache = cache;
    this.budget = budget;
    this.meter = meter;
  }

  CompletableFuture<RowResults> score(
      Task task, OutagePolicy outages, Spending spent, Executor calls) {
    ScoringContext session =
        new ScoringContext(
            outages,
            cache,
            spent,
            Journal.NONE,
            confirmsRegressions,
            Optional.ofNullable(task.version()));
    return scorer.score(task.example(), task.repetitions(), task.baseline(), session, calls);
  }

  /** The task's results when it is stopped: one error for each repetition. */
  RowResults unscored(Task task, Stop stop) {
    Example row = scorer.grading().apply(task.example());
    Result errored =
        Result.errored(
            stop.cause(),
            stop.reason(),
            row.usesJudge() ? scorer.judge().name() : row.grader(),
            null);
    return new RowResults(
        row.id(),
        scorer.grading().fingerprint(task.example()),
        Facets.of(row),
        Question.of(row),
        scorer.target().map(TargetCaller::name).orElse(null),
        Collections.nCopies(task.repetitions(), errored),
        task.baseline(),
        List.of());
  }

  String identity() {
    return identity;
  }

  boolean hasBudget() {
    return !budget.equals(Budget.UNLIMITED);
  }

  /**
   * Gives each run whose spending has grown since the last time, with all that it has spent here.
   */
  synchronized void reportSpending(BiConsumer<String, RunReport.Usage> report) {
    reported.keySet().retainAll(byRun.keySet());
    byRun.forEach(
        (run, spending) -> {
          RunReport.Usage usage = spending.usage();
          if (usage.calls() > reported.getOrDefault(run, 0L)) {
            reported.put(run, usage.calls());
            report.accept(run, usage);
          }
        });
  }

  synchronized Spending spending(String run) {
    Spending spending = byRun.computeIfAbsent(run, unused -> new Spending(budget, meter));
    if (byRun.size() > RUNS_KEPT) {
      byRun.remove(byRun.keySet().iterator().next());
    }
    return spending;
  }
}
