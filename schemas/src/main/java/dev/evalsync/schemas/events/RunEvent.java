package dev.evalsync.schemas.events;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonTypeName;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.Stop;
import dev.evalsync.schemas.runs.Verdict;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The life of a run. A changed row is scored at once, so results may precede the run's start. */
public sealed interface RunEvent extends Event
    permits RunEvent.RunStarted,
        RunEvent.RowScored,
        RunEvent.RunFinished,
        RunEvent.RowHeld,
        Preview.Touched,
        Preview.Dropped,
        RowEvent.RowRemoved,
        Control.RunStopped,
        Baseline {

  /** Whether a commit holds the row. One that none holds counts for commits once it has passed. */
  @JsonTypeName("row_held")
  record RowHeld(String dataset, String id, boolean inGit) implements RunEvent {
    @Override
    public String subject() {
      return "row/" + id;
    }
  }

  /**
   * It is now known how many rows the run has.
   *
   * @param position where a revision ends in the dataset's log
   */
  @JsonTypeName("run_started")
  record RunStarted(String dataset, Run run, @Nullable Long position) implements RunEvent {
    public RunStarted(String dataset, Run run) {
      this(dataset, run, null);
    }

    @Override
    public String subject() {
      return "started/" + run.scope();
    }
  }

  /**
   * A task's results.
   *
   * @param superseded set by the worker for a preview, and by the tally when the row already has
   *     later results or is gone, or keeps its earlier ones because the run was stopped
   * @param follows as in the task
   * @param usage what this row cost
   * @param scoring the fingerprint of the worker's target, judge and grading
   */
  @JsonTypeName("row_scored")
  record RowScored(
      String dataset,
      String run,
      long position,
      long revision,
      RowResults row,
      boolean superseded,
      @Nullable String follows,
      RunReport.@Nullable Usage usage,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String scoring)
      implements RunEvent {
    public RowScored asSuperseded() {
      return new RowScored(dataset, run, position, revision, row, true, follows, usage, scoring);
    }

    @Override
    public String subject() {
      // Late results must not displace the latest ones in compaction.
      return (superseded ? "superseded/" : "row/") + row.id();
    }
  }

  /**
   * Every row has its results.
   *
   * @param results the run's own results; the verdict may be about more
   * @param baseline the id of the run that the verdict was measured against
   * @param ofCommit for a requested run, the verdict without the rows that do not count for commits
   */
  @JsonTypeName("run_finished")
  record RunFinished(
      String dataset,
      Run run,
      Instant at,
      Counts results,
      Verdict verdict,
      @Nullable String baseline,
      @Nullable Verdict ofCommit)
      implements RunEvent {
    public RunFinished(
        String dataset,
        Run run,
        Instant at,
        Counts results,
        Verdict verdict,
        @Nullable String baseline) {
      this(dataset, run, at, results, verdict, baseline, null);
    }

    /** Whether a person, or a newer push, stopped it. Its verdict's one check has the reason. */
    public boolean cancelled() {
      return Stop.cancelled(verdict);
    }

    /** Whether more than one target, judge or grading gave its results. */
    public boolean mixed() {
      return verdict.check(Verdict.MIXED.name()).isPresent();
    }

    /** Whether it was cancelled or spent its budget. */
    public boolean stopped() {
      return Stop.ended(verdict);
    }

    @Override
    public String subject() {
      return "finished/" + run.scope();
    }
  }
}
