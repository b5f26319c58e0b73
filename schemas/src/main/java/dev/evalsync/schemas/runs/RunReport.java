package dev.evalsync.schemas.runs;

import dev.evalsync.schemas.rows.Origin;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What {@code run --format json} prints and {@code GET /api/v1/runs/{id}} returns.
 *
 * @param judge the graders that gave the results
 * @param pending rows that have no results yet
 * @param verdict {@code pass} or {@code fail}, once finished
 */
public record RunReport(
    String run,
    String dataset,
    Status status,
    Run.Scope scope,
    Origin origin,
    String judge,
    long rows,
    int repetitions,
    long pending,
    long weakCriteria,
    Counts results,
    double passRate,
    Interval passRateCi,
    double skipRate,
    double errorRate,
    @Nullable String verdict,
    List<Verdict.Check> gate,
    List<RowResults> examples) {

  /** Whether every row has its results. */
  public enum Status {
    RUNNING,
    FINISHED
  }
}
