package dev.evalsync.judge.runs;

import dev.evalsync.judge.graders.Budget;
import dev.evalsync.judge.graders.Spending;
import dev.evalsync.judge.graders.VerdictCache;
import dev.evalsync.judge.scoring.CallPool;
import dev.evalsync.judge.scoring.JournalFile;
import dev.evalsync.judge.scoring.Scorer;
import dev.evalsync.judge.scoring.ScoringContext;
import dev.evalsync.judge.scoring.StopOnOutage;
import dev.evalsync.judge.stats.Gate;
import dev.evalsync.judge.stats.Reports;
import dev.evalsync.judge.stats.RunSubject;
import dev.evalsync.judge.stats.ScoredRun;
import dev.evalsync.judge.targets.TargetCaller;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.RowCounts;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.TestedVersion;
import dev.evalsync.schemas.runs.Verdict;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;

/**
 * One run in this process, with no broker. It can be stopped at any moment and resumed.
 *
 * @param targetIdentity differs whenever the target may answer differently, so that a resumed run
 *     does not mix the answers of two targets
 * @param messages takes what the person who waits should be told
 */
public record LocalRun(
    RunStore store,
    RunPlan plan,
    Scorer scorer,
    String targetIdentity,
    Gate gate,
    RunSubject subject,
    Consumer<String> messages) {
  /** The settings that may differ each time that a run is resumed. */
  public record Limits(int concurrency, Budget budget, boolean useCache) {}

  /** Scores the rows that have no results yet, gates the run and saves its report. */
  public RunReport finish(List<Example> rows, Limits limits, Consumer<Counts> progress)
      throws IOException {
    Optional<ScoredRun> baseline =
        Optional.ofNullable(plan.baseline()).map(Path::of).map(ReportFile::read);
    Spending spending = new Spending(limits.budget(), Spending.Meter.NONE);
    try (FileChannel claim = store.claim(plan)) {
      List<RowResults> results;
      try (JournalFile journal =
              new JournalFile(store.journal(plan.id()), targetIdentity, scorer.judge().identity());
          VerdictCache cache =
              limits.useCache() ? store.cache(plan.dataset()) : VerdictCache.NONE) {
        announce(rows.size(), journal.remembered());
        ScoringContext session =
            new ScoringContext(
                new StopOnOutage(),
                cache,
                spending,
                journal,
                gate.maxRegressions().isPresent(),
                Optional.ofNullable(subject.commit()).map(TestedVersion::of));
        Map<String, RowCounts> before = baseline.map(ScoredRun::byId).orElse(Map.of());
        results = score(rows, before, session, limits.concurrency(), progress);
      }
      Verdict verdict =
          gate.check(
              results.stream(),
              baseline.isPresent() ? Gate.Against.BASELINE : Gate.Against.NO_BASELINE);
      RunReport report =
          Reports.of(
              plan.run(rows.size()),
              withUngraded(),
              results,
              Optional.of(verdict),
              baseline,
              spending.usage());
      store.finish(report);
      return report;
    }
  }

  private RunSubject withUngraded() {
    int stored = scorer.target().map(TargetCaller::storedAnswers).orElse(0);
    return stored <= plan.repetitions()
        ? subject
        : subject.withWarning(
            "Some recorded answers were not graded. Add --repetitions "
                + stored
                + " to take them all.");
  }

  private void announce(int rows, long finishedCalls) {
    String resumed =
        finishedCalls == 0 ? "" : ", going on after " + Texts.count(finishedCalls, "finished call");
    messages.accept(
        "Run %s: %s × %s%s"
            .formatted(plan.id(), Texts.count(rows, "row"), plan.repetitions(), resumed));
  }

  private List<RowResults> score(
      List<Example> rows,
      Map<String, RowCounts> baseline,
      ScoringContext session,
      int concurrency,
      Consumer<Counts> progress) {
    String howToResume =
        "Finished calls are saved. To go on, add --resume " + plan.id() + " to the same command.";
    try (CallPool calls = new CallPool(concurrency)) {
      Thread onSignal = new Thread(() -> breakOff(calls, howToResume));
      Runtime.getRuntime().addShutdownHook(onSignal);
      try {
        List<RowResults> results =
            calls.each(
                rows,
                (row, threads) -> {
                  Counts before =
                      baseline.isEmpty()
                          ? null
                          : RowCounts.find(
                                  row.id(),
                                  scorer.grading().fingerprint(row),
                                  id -> Optional.ofNullable(baseline.get(id)))
                              .map(RowCounts::counts)
                              .orElse(null);
                  return scorer.score(row, plan.repetitions(), before, session, threads);
                },
                scored -> progress.accept(scored.counts()));
        session.outages().finish();
        return results;
      } catch (CannotFinishException e) {
        throw new CannotFinishException(e.getMessage() + "\n" + howToResume, e);
      } finally {
        release(onSignal);
      }
    }
  }

  private void breakOff(CallPool calls, String howToResume) {
    calls.close();
    messages.accept("\nInterrupted. " + howToResume);
  }

  /** If the process is already ending, this thread must not report the broken-off calls or exit. */
  private static void release(Thread hook) {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException ending) {
      new Semaphore(0).acquireUninterruptibly();
    }
  }
}
