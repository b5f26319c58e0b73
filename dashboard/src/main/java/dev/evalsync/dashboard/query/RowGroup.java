package dev.evalsync.dashboard.query;

import dev.evalsync.dashboard.store.Sql;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.runs.Counts;
import java.util.List;
import java.util.function.Predicate;

/**
 * Rows that are alike in all that a summary or a filter asks about. A dataset has few such groups,
 * so every figure comes from these and not from its rows.
 *
 * @param pairedRun the baseline in which these rows stand unchanged, or empty
 */
record RowGroup(
    String state,
    boolean weak,
    boolean lint,
    String failureMode,
    List<String> tags,
    List<String> splits,
    Counts each,
    String pairedRun,
    double baselineRate,
    long rows) {

  static List<RowGroup> of(Sql sql, String dataset) {
    return sql.list(
        """
        SELECT state, weak, lint, failure_mode, tags, passed, failed, skipped, errored, rows, splits, paired_run, baseline_rate
        FROM row_groups WHERE dataset = ? AND rows > 0
        """,
        row ->
            new RowGroup(
                row.getString(1),
                row.getBoolean(2),
                row.getBoolean(3),
                row.getString(4),
                names(row.getString(5)),
                names(row.getString(11)),
                Sql.counts(row, 6),
                row.getString(12),
                row.getDouble(13),
                row.getLong(10)),
        dataset);
  }

  private static List<String> names(String lines) {
    return lines.lines().filter(name -> !name.isEmpty()).toList();
  }

  /** An empty tag or split lets every group through. */
  boolean isIn(String tag, String split) {
    return (tag.isEmpty() || tags.contains(Texts.oneLine(tag)))
        && (split.isEmpty() || splits.contains(Texts.oneLine(split)));
  }

  static long count(List<RowGroup> groups, Predicate<RowGroup> test) {
    return groups.stream().filter(test).mapToLong(RowGroup::rows).sum();
  }

  Counts results() {
    return new Counts(
        rows * each.passed(), rows * each.failed(), rows * each.skipped(), rows * each.errored());
  }
}
