package dev.evalsync.dashboard.query;

import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.SyncState;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Interval;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A dataset at a glance. Its rates are over each row's latest results.
 *
 * @param rowsWithResults how many rows the rates rest on
 * @param states how many rows the source has in each sync state
 * @param latestRun the id of the latest full run
 * @param scoreDrift the change in pass rate since the baseline, over rows that did not change
 * @param source the last revision that was read whole
 */
public record DatasetSummary(
    String name,
    long rows,
    long rowsWithResults,
    Counts results,
    double skipRate,
    double errorRate,
    @Nullable Double passRate,
    Interval passRateCi,
    long weakCriteria,
    Map<String, Long> states,
    @Nullable String latestRun,
    @Nullable String baseline,
    @Nullable Double scoreDrift,
    @Nullable Origin source,
    List<Problem> problems) {

  /** Something that needs a person. {@code about} is source, judge, refused or dead_letters. */
  public record Problem(String about, String message, Instant at) {}

  public long rowsIn(SyncState state) {
    return states.getOrDefault(state.label(), 0L);
  }
}
