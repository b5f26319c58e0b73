package dev.evalsync.dashboard.query;

import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.SyncState;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Interval;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A dataset at a glance. Its rates are over each row's latest results.
 *
 * @param rowsWithResults how many rows the rates rest on
 * @param judge the judges of the latest finished full run and of the runs since
 * @param judgeNote what a reader must know of them; show it beside the rates
 * @param states how many rows the source has in each sync state
 * @param latestRun the id of the latest full run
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
    String judge,
    @Nullable String judgeNote,
    long weakCriteria,
    Map<String, Long> states,
    Attention attention,
    @Nullable String latestRun,
    @Nullable String baseline,
    @Nullable ScoreDrift scoreDrift,
    @Nullable Agreement judgeAgreement,
    @Nullable Origin source,
    List<Problem> problems) {

  /** Something that needs a person. {@code about} is a word such as source, judge or refused. */
  public record Problem(String about, String message, Instant at) {}

  /** How many rows have a misleading note, were flaky, skipped or errored, or failed. */
  public record Attention(long lint, long flaky, long skipped, long errored, long failed) {}

  /** The change in pass rate since the baseline, over the rows that did not change. */
  public record ScoreDrift(double delta, long rows) {}

  /** The judge's latest calibration. */
  public record Agreement(double agreement, double kappa, long rows, Instant at) {}

  public long rowsIn(SyncState state) {
    return states.getOrDefault(state.label(), 0L);
  }

  public boolean needsAttention() {
    return !problems.isEmpty()
        || (source == null ? rowsIn(SyncState.DIVERGED) : driftedRows()) > 0
        || !attention.equals(new Attention(0, 0, 0, 0, 0));
  }

  public long driftedRows() {
    return Arrays.stream(SyncState.values())
        .filter(SyncState::drifted)
        .mapToLong(this::rowsIn)
        .sum();
  }
}
