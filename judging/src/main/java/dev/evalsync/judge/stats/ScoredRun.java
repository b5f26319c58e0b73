package dev.evalsync.judge.stats;

import dev.evalsync.schemas.runs.RowCounts;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One side of a comparison: a saved run, a JSON report, or a run in the service's read model. */
public record ScoredRun(
    String run,
    String dataset,
    String judge,
    boolean finished,
    List<RowCounts> rows,
    boolean failedGate) {
  public ScoredRun(
      String run, String dataset, String judge, boolean finished, List<RowCounts> rows) {
    this(run, dataset, judge, finished, rows, false);
  }

  public static ScoredRun of(RunReport report) {
    return new ScoredRun(
        report.run(),
        report.dataset(),
        report.judge(),
        report.status() == RunReport.Status.FINISHED,
        report.examples().stream().map(RowResults::toCounts).toList(),
        "fail".equals(report.verdict()));
  }

  /** The rows by id, in their order. */
  public Map<String, RowCounts> byId() {
    Map<String, RowCounts> byId = new LinkedHashMap<>();
    rows.forEach(row -> byId.put(row.id(), row));
    return byId;
  }
}
