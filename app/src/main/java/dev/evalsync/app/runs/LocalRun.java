package dev.evalsync.app.runs;

import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.datasets.DatasetCommands;
import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.config.Scorers;
import dev.evalsync.config.TargetConfig;
import dev.evalsync.judge.graders.Budget;
import dev.evalsync.judge.graders.Spending;
import dev.evalsync.judge.graders.VerdictCache;
import dev.evalsync.judge.scoring.Calls;
import dev.evalsync.judge.scoring.JournalFile;
import dev.evalsync.judge.scoring.Patience;
import dev.evalsync.judge.scoring.Scorer;
import dev.evalsync.judge.scoring.Session;
import dev.evalsync.judge.stats.Comparisons;
import dev.evalsync.judge.stats.Reports;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Records;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One run in this process, with no broker. It can be stopped at any moment and resumed. */
final class LocalRun {
  private final Environment environment;
  private final RunStore store;
  private final RunPlan plan;
  private final Config config;
  private final DatasetConfig dataset;

  /** What may differ each time that a run is taken up. */
  record Effort(int concurrency, Budget budget, boolean cache) {}

  LocalRun(
      Environment environment, RunStore store, RunPlan plan, Config config, DatasetConfig dataset) {
    this.environment = environment;
    this.store = store;
    this.plan = plan;
    this.config = config;
    this.dataset = dataset;
  }

  RunReport finish(Effort effort) throws IOException {

    Optional<RunReport> baseline =
        Optional.ofNullable(plan.baseline()).map(Path::of).map(ReportFile::read);
    Optional<TargetConfig> target =
        Optional.ofNullable(plan.answers())
            .map(Path::of)
            .map(TargetConfig::recorded)
            .or(dataset.scoring()::target);
    Scorer scorer = new Scorers(config).of(target, dataset.scoring().grading());
    List<Example> rows = rows();
    loadReportWriter();
    Spending spending = new Spending(effort.budget(), Spending.Meter.NONE);
    try (FileChannel claim = store.claim(plan)) {
      List<RowResults> results;
      try (JournalFile journal =
              new JournalFile(
                  store.journal(plan.id()),
                  target.map(TargetConfig::identity).orElse(""),
                  scorer.judge().identity());
          VerdictCache cache = effort.cache() ? store.cache(plan.dataset()) : VerdictCache.NONE) {
        environment
            .err()
            .println(
                "Run "
                    + plan.id()
                    + ": "
                    + Texts.count(rows.size(), "row")
                    + " × "
                    + plan.repetitions()
                    + (journal.remembered() == 0
                        ? ""
                        : ", going on after "
                            + Texts.count(journal.remembered(), "finished call")));
        results =
            score(
                rows,
                scorer,
                baseline,
                new Session(Patience.NONE, cache, spending, journal),
                effort.concurrency());
      }
      RunReport plain =
          Reports.of(
              plan.run(rows.size()),
              results,
              Optional.of(dataset.scoring().gate().check(results.stream())));
      RunReport report =
          plain.with(
              baseline.map(earlier -> Comparisons.of(earlier, plain)).orElse(null),
              spending.usage());
      store.finish(plan.id(), Records.bytes(report));
      return report;
    }
  }

  /** The mapper is slow to load, so that is done while the calls are under way. */
  private void loadReportWriter() {
    Thread loader =
        new Thread(
            () -> Records.bytes(Reports.of(plan.run(0), List.of(), Optional.empty())),
            "evalsync-preload");
    loader.setDaemon(true);
    loader.start();
  }

  private List<Example> rows() {
    List<Example> all = DatasetCommands.examples(config, dataset, plan.sync(), environment);
    List<Example> rows = all.stream().filter(plan::selects).toList();
    if (rows.isEmpty() && !all.isEmpty()) {
      environment
          .err()
          .println(
              "The tags or split select none of the "
                  + Texts.count(all.size(), "row")
                  + ". Their tags are "
                  + known(all, Example::tags)
                  + ", and their splits "
                  + known(all, Example::splits)
                  + ".");
    }
    return rows;
  }

  private static String known(List<Example> rows, Function<Example, List<String>> labels) {
    return Texts.shorten(
        Texts.oneLine(
            rows.stream()
                .map(labels)
                .flatMap(List::stream)
                .distinct()
                .sorted()
                .toList()
                .toString()),
        300);
  }

  private List<RowResults> score(
      List<Example> rows,
      Scorer scorer,
      Optional<RunReport> baseline,
      Session session,
      int concurrency) {
    Map<String, RowResults> before = new HashMap<>();
    baseline.ifPresent(report -> report.examples().forEach(row -> before.put(row.id(), row)));
    String wayOn =
        "Finished calls are saved. To go on, add --resume " + plan.id() + " to the same command.";
    try (Calls calls = new Calls(concurrency);
        Progress progress = new Progress(environment, rows.size())) {
      Thread onSignal =
          new Thread(
              () -> {
                calls.close();
                environment.err().println("\nInterrupted. " + wayOn);
              });
      Runtime.getRuntime().addShutdownHook(onSignal);
      try {
        return calls.each(
            rows,
            (row, threads) ->
                scorer.score(
                    row,
                    plan.repetitions(),
                    unchanged(row, before.get(row.id())),
                    session,
                    threads),
            scored -> progress.add(scored.counts()));
      } catch (CannotFinishException e) {
        throw new CannotFinishException(e.getMessage() + "\n" + wayOn, e);
      } finally {
        release(onSignal);
      }
    }
  }

  private static @Nullable Counts unchanged(Example row, @Nullable RowResults earlier) {
    return earlier != null && earlier.fingerprint().equals(row.fingerprint())
        ? earlier.counts()
        : null;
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
