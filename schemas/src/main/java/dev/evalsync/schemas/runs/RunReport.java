package dev.evalsync.schemas.runs;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.evalsync.schemas.json.EmptyIfAbsent;
import dev.evalsync.schemas.rows.Origin;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What {@code run --format json} prints and {@code GET /api/v1/runs/{id}} returns.
 *
 * @param name the title that the run was given
 * @param target what answered
 * @param commit the commit under test
 * @param uncommitted whether tracked files differed from that commit
 * @param answersOf the earlier run whose answers were judged again
 * @param warnings what was guessed or left out; show them beside the scores
 * @param branch a preview's
 * @param judge the judge that gave the results, or the other graders where no row uses a judge
 * @param judgeNote what a reader must know of that judge; show it beside the scores
 * @param pending rows that have no results yet
 * @param verdict {@code pass} or {@code fail}, once finished
 * @param flaky rows that both passed and failed
 * @param regressions rows for which {@link RowResults#isRegression()} holds
 * @param returnedBugs rows for which {@link RowResults#bugIsBack()} holds
 * @param baseline the comparison with the baseline, if there is one and the run is a full one
 * @param usage what the run spent on the judge
 */
public record RunReport(
    int format,
    String run,
    String dataset,
    @Nullable String name,
    @Nullable String target,
    @Nullable String commit,
    @Nullable Boolean uncommitted,
    @Nullable String answersOf,
    @EmptyIfAbsent List<String> warnings,
    Status status,
    Run.Scope scope,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String branch,
    Origin origin,
    String judge,
    @Nullable String judgeNote,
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
    List<Group> breakdown,
    List<String> flaky,
    @EmptyIfAbsent List<String> regressions,
    List<ReturnedBug> returnedBugs,
    @Nullable Comparison baseline,
    @Nullable Usage usage,
    @Nullable TargetUsage targetUsage,
    List<RowResults> examples) {

  /** Goes up only when an older reader would misread a saved report. */
  public static final int FORMAT = 1;

  public RunReport withExamples(List<RowResults> all) {
    return new RunReport(
        format,
        run,
        dataset,
        name,
        target,
        commit,
        uncommitted,
        answersOf,
        warnings,
        status,
        scope,
        branch,
        origin,
        judge,
        judgeNote,
        rows,
        repetitions,
        pending,
        weakCriteria,
        results,
        passRate,
        passRateCi,
        skipRate,
        errorRate,
        verdict,
        gate,
        breakdown,
        flaky,
        regressions,
        returnedBugs,
        baseline,
        usage,
        targetUsage,
        all);
  }

  /** Whether every row has its results. */
  public enum Status {
    RUNNING,
    FINISHED,
    CANCELLED;

    public static Status of(Optional<Verdict> verdict) {
      return verdict.map(given -> Stop.cancelled(given) ? CANCELLED : FINISHED).orElse(RUNNING);
    }
  }

  /**
   * The rows that have one label.
   *
   * @param by {@code tag}, {@code split} or {@code failure_mode}
   */
  public record Group(
      String by, String name, long rows, Counts results, double passRate, Interval passRateCi) {}

  /** A row that guards against a bug, and passed in none of its {@code tries}. */
  public record ReturnedBug(String id, String bugReference, int tries) {}

  /**
   * Requests that the judge's model answered, their tokens and their cost if it has a price, and
   * verdicts taken from the cache.
   */
  public record Usage(long calls, long tokens, long cached, @Nullable BigDecimal cost) {}
}
