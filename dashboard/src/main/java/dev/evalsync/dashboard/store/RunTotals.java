package dev.evalsync.dashboard.store;

import dev.evalsync.schemas.events.RunEvent.RowScored;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.TargetUsage;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Keeps the sums and names that head a run's report, so that showing them reads none of its rows.
 */
public final class RunTotals {
  public static final String GRADER = "grader";
  public static final String TARGET = "target";
  public static final String WARNING = "warning";

  public static final String WORST = "worst";
  public static final String WEAK = "weak";
  private static final int COST_SCALE = 12;

  private RunTotals() {}

  static void add(Sql sql, RowScored scored) {
    RowResults row = scored.row();
    count(sql, scored.run(), GRADER, row.results().stream().map(Result::judge).distinct());
    count(sql, scored.run(), TARGET, Stream.ofNullable(row.target()));
    count(sql, scored.run(), WARNING, row.warnings());
    count(
        sql,
        scored.run(),
        WORST,
        row.results().stream()
            .min(RowResults.WORST_FIRST)
            .map(worst -> worst.outcome().label())
            .stream());
    count(sql, scored.run(), WEAK, row.labels().weakCriteria() ? Stream.of("") : Stream.empty());
    Optional<RunReport.Usage> judge = Optional.ofNullable(scored.usage());
    TargetUsage target = TargetUsage.of(row);
    Counts counts = row.counts();
    sql.update(
        """
        INSERT INTO run_usage VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, 1, ?13, ?14, ?15, ?16) ON CONFLICT DO UPDATE SET
          calls = calls + ?2, tokens = tokens + ?3, cached = cached + ?4, judge_cost = coalesce(judge_cost + ?5, judge_cost, ?5),
          timed_answers = timed_answers + ?6, latency_ms = latency_ms + ?7, slowest_ms = max(slowest_ms, ?8),
          input_tokens = input_tokens + ?9, output_tokens = output_tokens + ?10,
          priced_answers = priced_answers + ?11, target_cost = target_cost + ?12,
          rows = rows + 1, passed = passed + ?13, failed = failed + ?14, skipped = skipped + ?15, errored = errored + ?16
        """,
        scored.run(),
        judge.map(RunReport.Usage::calls).orElse(null),
        judge.map(RunReport.Usage::tokens).orElse(null),
        judge.map(RunReport.Usage::cached).orElse(null),
        judge.map(RunReport.Usage::cost).map(RunTotals::units).orElse(null),
        target.timedAnswers(),
        target.latencyMs(),
        target.slowestMs(),
        target.inputTokens(),
        target.outputTokens(),
        target.pricedAnswers(),
        units(target.cost()),
        counts.passed(),
        counts.failed(),
        counts.skipped(),
        counts.errored());
  }

  private static void count(Sql sql, String run, String kind, Stream<String> texts) {
    texts.forEach(
        text ->
            sql.update(
                "INSERT INTO run_texts VALUES (?, ?, ?, 1) ON CONFLICT DO UPDATE SET rows = rows +"
                    + " 1",
                run,
                kind,
                text));
  }

  static void remove(Sql sql, String run) {
    sql.update("DELETE FROM run_texts WHERE run = ?", run);
    sql.update("DELETE FROM run_usage WHERE run = ?", run);
  }

  /** How many of the run's rows have each text of this kind. */
  public static Map<String, Long> rowsBy(Sql sql, String run, String kind) {
    return sql
        .list(
            "SELECT text, rows FROM run_texts WHERE run = ? AND kind = ?",
            row -> Map.entry(row.getString(1), row.getLong(2)),
            run,
            kind)
        .stream()
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  /** Nothing, unless every result says what it spent. */
  public static Optional<RunReport.Usage> judgeUsage(Sql sql, String run) {
    return sql.first(
        "SELECT calls, tokens, cached, judge_cost FROM run_usage WHERE run = ? AND calls IS NOT"
            + " NULL",
        row ->
            new RunReport.Usage(
                row.getLong(1),
                row.getLong(2),
                row.getLong(3),
                row.getObject(4) == null ? null : cost(row.getLong(4))),
        run);
  }

  public static TargetUsage targetUsage(Sql sql, String run) {
    return sql.first(
            "SELECT timed_answers, latency_ms, slowest_ms, input_tokens, output_tokens,"
                + " priced_answers, target_cost FROM run_usage WHERE run = ?",
            row ->
                new TargetUsage(
                    row.getLong(1),
                    row.getLong(2),
                    row.getLong(3),
                    row.getLong(4),
                    row.getLong(5),
                    row.getLong(6),
                    cost(row.getLong(7))),
            run)
        .orElse(TargetUsage.NONE);
  }

  private static long units(BigDecimal cost) {
    return cost.setScale(COST_SCALE, RoundingMode.HALF_EVEN).unscaledValue().longValue();
  }

  private static BigDecimal cost(long units) {
    return BigDecimal.valueOf(units, COST_SCALE).stripTrailingZeros();
  }
}
