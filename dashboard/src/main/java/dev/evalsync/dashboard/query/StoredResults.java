package dev.evalsync.dashboard.query;

import dev.evalsync.dashboard.store.RunTotals;
import dev.evalsync.dashboard.store.Sql;
import dev.evalsync.judge.stats.JudgeName;
import dev.evalsync.judge.stats.Reports;
import dev.evalsync.judge.stats.ScoredRun;
import dev.evalsync.schemas.events.Baseline.BaselineRow;
import dev.evalsync.schemas.events.Change.RowPut;
import dev.evalsync.schemas.events.RunEvent.RunFinished;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.schemas.runs.RowCounts;
import dev.evalsync.schemas.runs.RowResults;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a run's results in the forms that reports and comparisons are computed from. */
final class StoredResults {
  private StoredResults() {}

  private record Placed<T>(String id, @Nullable String follows, T value) {}

  /** Answers and all. */
  static List<RowResults> whole(Sql sql, String run) {
    return inSourceOrder(
        sql, run, "row", row -> RecordJson.restore(row.getBytes(3), RowResults.class));
  }

  /** Only the counts, which come from the index alone. */
  static ScoredRun counts(Sql sql, String run, String dataset, boolean finished) {
    List<RowCounts> rows =
        inSourceOrder(
            sql,
            run,
            "fingerprint, grader, passed, failed, skipped, errored",
            row ->
                new RowCounts(
                    row.getString(1), row.getString(3), row.getString(4), Sql.counts(row, 5)));
    return new ScoredRun(run, dataset, JudgeName.of(graders(sql, run)), finished, rows);
  }

  /** A baseline is kept for longer than its run's results, and fills in those that are gone. */
  static ScoredRun baseline(Sql sql, String run, String dataset) {
    ScoredRun left = counts(sql, run, dataset, true);
    List<RowCounts> gone =
        sql.list(
            """
            SELECT event FROM baseline_rows b WHERE dataset = ? AND run = ?
              AND NOT EXISTS (SELECT 1 FROM results WHERE run = b.run AND id = b.id) ORDER BY id
            """,
            row -> RecordJson.restore(row.getBytes(1), BaselineRow.class).toCounts(),
            dataset,
            run);
    boolean failed =
        sql.first(
                "SELECT finished FROM runs WHERE id = ? AND finished IS NOT NULL",
                Sql.json(RunFinished.class),
                run)
            .filter(finished -> !finished.verdict().passed())
            .isPresent();
    return new ScoredRun(
        run,
        dataset,
        left.judge(),
        true,
        Stream.concat(left.rows().stream(), gone.stream()).toList(),
        failed);
  }

  static Reports.Totals totals(Sql sql, String run) {

    return sql.list(
            // The sums give a row of zeros for a run that has no results yet.
            "SELECT sum(rows), sum(passed), sum(failed), sum(skipped), sum(errored) FROM run_usage"
                + " WHERE run = ?",
            row ->
                new Reports.Totals(
                    row.getLong(1),
                    RunTotals.rowsBy(sql, run, RunTotals.WEAK).getOrDefault("", 0L),
                    Sql.counts(row, 2),
                    graders(sql, run),
                    RunTotals.rowsBy(sql, run, RunTotals.TARGET).keySet(),
                    RunTotals.rowsBy(sql, run, RunTotals.WARNING),
                    RunTotals.targetUsage(sql, run)),
            run)
        .get(0);
  }

  private static Set<String> graders(Sql sql, String run) {
    return RunTotals.rowsBy(sql, run, RunTotals.GRADER).keySet();
  }

  /** Each row names the one before it. Rows outside that chain, such as the API's, follow by id. */
  private static <T> List<T> inSourceOrder(
      Sql sql, String run, String columns, Sql.RowReader<T> reader) {
    List<Placed<T>> byId =
        sql.list(
            "SELECT id, follows, " + columns + " FROM results WHERE run = ? ORDER BY id",
            row -> new Placed<>(row.getString(1), row.getString(2), reader.read(row)),
            run);
    Map<@Nullable String, Placed<T>> next = new HashMap<>();
    byId.forEach(row -> next.put(row.follows(), row));
    Map<String, T> ordered = new LinkedHashMap<>();
    for (Placed<T> row = next.remove(RowPut.FIRST); row != null; row = next.remove(row.id())) {
      ordered.put(row.id(), row.value());
    }
    byId.forEach(row -> ordered.putIfAbsent(row.id(), row.value()));
    return List.copyOf(ordered.values());
  }
}
