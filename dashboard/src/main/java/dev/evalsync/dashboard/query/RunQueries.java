package dev.evalsync.dashboard.query;

import dev.evalsync.dashboard.store.Database;
import dev.evalsync.dashboard.store.RunTotals;
import dev.evalsync.dashboard.store.Sql;
import dev.evalsync.judge.stats.Comparisons;
import dev.evalsync.judge.stats.Reports;
import dev.evalsync.judge.stats.RunSubject;
import dev.evalsync.judge.stats.ScoredRun;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.NotFoundException;
import dev.evalsync.schemas.events.Baseline.BaselineChosen;
import dev.evalsync.schemas.events.Baseline.BaselineRow;
import dev.evalsync.schemas.events.Change;
import dev.evalsync.schemas.events.RunEvent.RunFinished;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.runs.Comparison;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.RowCounts;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.Verdict;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Runs and their results. */
public final class RunQueries {
  private static final int LISTED_WHILE_RUNNING = 500;

  private final Database database;

  private final Map<String, Run> expected = keepingLast(1_000);
  private final Map<List<String>, Comparison> comparisons = keepingLast(16);

  /** A run without its rows. */
  public record Entry(Run run, @Nullable RunFinished finished) {
    public Optional<Verdict> verdict() {
      return Optional.ofNullable(finished).map(RunFinished::verdict);
    }

    public boolean canBeBaseline() {
      return finished != null
          && !finished.stopped()
          && !finished.mixed()
          && run.scope() == Run.Scope.FULL
          && run.rows() > 0;
    }
  }

  public RunQueries(Database database) {
    this.database = database;
  }

  /** Makes a run that was just requested findable before its start has come through the topics. */
  public void expect(Run run) {
    expected.put(run.id(), run);
  }

  /** Newest first. */
  public List<Entry> latest(String dataset, int limit) {
    return database.list(
        "SELECT run, finished FROM runs WHERE dataset = ? ORDER BY seq DESC LIMIT ?",
        RunQueries::entry,
        dataset,
        limit);
  }

  /** The latest finished runs whose verdict is about the whole dataset, newest first. */
  public List<Entry> trend(String dataset, int limit) {
    return database.list(
        "SELECT run, finished FROM runs WHERE dataset = ? AND scope IN ('FULL', 'REVISION') AND NOT"
            + " stopped AND finished IS NOT NULL ORDER BY seq DESC LIMIT ?",
        RunQueries::entry,
        dataset,
        limit);
  }

  /** The id of the last full run that finished and that started before this one. */
  public Optional<String> fullRunBefore(Run run) {
    return database.first(
        """
        SELECT id FROM runs WHERE dataset = ? AND scope = 'FULL' AND NOT stopped AND finished IS NOT NULL
          AND seq < (SELECT seq FROM runs WHERE id = ?) ORDER BY seq DESC LIMIT 1
        """,
        row -> row.getString(1),
        run.dataset(),
        run.id());
  }

  /** How many of the dataset's runs began before this one and are still open. */
  public long openBefore(Run run) {
    return database
        .first(
            "SELECT count(*) FROM runs WHERE dataset = ? AND finished IS NULL AND seq < (SELECT seq"
                + " FROM runs WHERE id = ?)",
            row -> row.getLong(1),
            run.dataset(),
            run.id())
        .orElse(0L);
  }

  /** The id of the newest full run that finished and was not stopped. */
  public Optional<String> lastFullRun(String dataset) {
    return database.first(
        "SELECT id FROM runs WHERE dataset = ? AND scope = 'FULL' AND NOT stopped AND finished IS"
            + " NOT NULL ORDER BY seq DESC LIMIT 1",
        row -> row.getString(1),
        dataset);
  }

  public Entry find(String id) {
    return database.read(sql -> find(sql, id));
  }

  /** The figures that the pages show of a run so far: no rows and no verdict. */
  public RunReport progress(Run run) {
    return database.read(sql -> progress(sql, run));
  }

  private static RunReport progress(Sql sql, Run run) {
    return Reports.progress(
        run, StoredResults.totals(sql, run.id()), RunTotals.judgeUsage(sql, run.id()).orElse(null));
  }

  /** How many of the run's rows have each outcome as their worst. */
  public Counts rowsByWorst(String id) {
    Map<String, Long> rows = database.read(sql -> RunTotals.rowsBy(sql, id, RunTotals.WORST));
    ToLongFunction<Outcome> count = outcome -> rows.getOrDefault(outcome.label(), 0L);
    return new Counts(
        count.applyAsLong(Outcome.PASSED),
        count.applyAsLong(Outcome.FAILED),
        count.applyAsLong(Outcome.SKIPPED),
        count.applyAsLong(Outcome.ERRORED));
  }

  /** What answered in the run so far, as its report names it. */
  public Optional<String> target(String id) {
    Set<String> targets =
        new TreeSet<>(database.read(sql -> RunTotals.rowsBy(sql, id, RunTotals.TARGET)).keySet());
    return targets.isEmpty() ? Optional.empty() : Optional.of(String.join(", ", targets));
  }

  /** Some of a run's rows: those that failed, then errored, skipped and passed, each by id. */
  public Listing<RowResults> rows(String id, boolean passingToo, String after, int limit) {
    // Only the index is sorted; the few rows of the page are read afterwards.
    Listing<String> ids =
        database.read(
            sql ->
                new Listing.Query(
                        "results r",
                        "run = ? AND (? OR failed + skipped + errored > 0)",
                        "CASE WHEN failed THEN 1 WHEN errored THEN 2 WHEN skipped THEN 3 ELSE 4 END"
                            + " || r.id",
                        List.of(id, passingToo))
                    .page(sql, "r.id", row -> row.getString(1), after, limit));
    return new Listing<>(
        ids.rows().stream().map(row -> row(id, row)).toList(), ids.previous(), ids.next());
  }

  public RowResults row(String run, String id) {
    return database
        .first(
            "SELECT row FROM results WHERE run = ? AND id = ?", Sql.json(RowResults.class), run, id)
        .orElseThrow(
            () ->
                new NotFoundException("Run " + run + " has no results for a row \"" + id + "\"."));
  }

  /** A large run lists its rows only once it has finished, since callers ask often until then. */
  public RunReport report(String id) {
    return database.read(sql -> report(sql, find(sql, id)));
  }

  private static RunReport report(Sql sql, Entry entry) {
    Run run = entry.run();
    if (entry.finished() == null && run.rows() > LISTED_WHILE_RUNNING) {
      return progress(sql, run);
    }
    return Reports.of(
        run,
        RunSubject.of(run),
        StoredResults.whole(sql, run.id()),
        entry.verdict(),
        Optional.ofNullable(entry.finished())
            .map(RunFinished::baseline)
            .map(baseline -> StoredResults.baseline(sql, baseline, run.dataset())),
        RunTotals.judgeUsage(sql, run.id()).orElse(null));
  }

  public Comparison compare(String earlier, String later) {
    Comparison known = comparisons.get(List.of(earlier, later));
    if (known != null) {
      return known;
    }
    List<ScoredRun> both =
        database.read(
            sql -> List.of(counts(sql, find(sql, earlier)), counts(sql, find(sql, later))));
    Comparison comparison = Comparisons.of(both.get(0), both.get(1));
    if (both.stream().allMatch(ScoredRun::finished)) {
      comparisons.put(List.of(earlier, later), comparison);
    }
    return comparison;
  }

  /** The events that make this run its dataset's baseline. */
  public List<Change> asBaseline(String id, Origin origin) {
    return database.read(
        sql -> {
          Entry entry = find(sql, id);
          if (entry.finished() != null && entry.finished().mixed()) {
            throw new InvalidInputException(Verdict.MIXED.message());
          }
          if (!entry.canBeBaseline()) {
            throw new InvalidInputException(
                "Only a finished full run that has rows can be the baseline. Start one, and choose"
                    + " it when it has finished.");
          }
          String dataset = entry.run().dataset();
          List<RowCounts> rows = counts(sql, entry).rows();
          if (rows.size() < entry.run().rows()) {
            throw new InvalidInputException(
                "Some results of this run are no longer kept, and their rows would be compared with"
                    + " nothing. Choose a newer run.");
          }
          List<Change> changes = new ArrayList<>();
          rows.forEach(row -> changes.add(BaselineRow.of(dataset, id, row)));
          changes.add(new BaselineChosen(dataset, origin, id));
          return changes;
        });
  }

  private static ScoredRun counts(Sql sql, Entry entry) {
    return StoredResults.counts(
        sql,
        entry.run().id(),
        entry.run().dataset(),
        entry.finished() != null && !entry.finished().stopped());
  }

  private Entry find(Sql sql, String id) {
    return sql.first("SELECT run, finished FROM runs WHERE id = ?", RunQueries::entry, id)
        .or(() -> Optional.ofNullable(expected.get(id)).map(run -> new Entry(run, null)))
        .orElseThrow(() -> new NotFoundException("There is no run \"" + id + "\"."));
  }

  private static Entry entry(ResultSet row) throws SQLException {
    byte[] finished = row.getBytes(2);
    return new Entry(
        RecordJson.restore(row.getBytes(1), Run.class),
        finished == null ? null : RecordJson.restore(finished, RunFinished.class));
  }

  private static <K, V> Map<K, V> keepingLast(int entries) {
    return Collections.synchronizedMap(
        new LinkedHashMap<>() {
          @Override
          protected boolean removeEldestEntry(Map.Entry<K, V> eldest) {
            return size() > entries;
          }
        });
  }
}
