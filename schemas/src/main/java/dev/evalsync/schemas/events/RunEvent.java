package dev.evalsync.schemas.events;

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
        RowEvent.RowRemoved,
        Control.RunStopped,
        Baseline {

  /** It is now known how many rows the run has. */
  @JsonTypeName("run_started")
  record RunStarted(String dataset, Run run) implements RunEvent {
    @Override
    public String subject() {
      return "started/" + run.scope();
    }
  }

  /**
   * A task's results.
   *
   * @param superseded set by the tally when the row already has later results or is gone, or keeps
   *     its earlier ones because the run was stopped
   * @param follows as in the task
   * @param usage what this row cost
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
      RunReport.@Nullable Usage usage)
      implements RunEvent {
    public RowScored asSuperseded() {
      return new RowScored(dataset, run, position, revision, row, true, follows, usage);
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
   */
  @JsonTypeName("run_finished")
  record RunFinished(
      String dataset,
      Run run,
      Instant at,
      Counts results,
      Verdict verdict,
      @Nullable String baseline)
      implements RunEvent {
    /** Whether a person, or a newer push, stopped it. Its verdict's one check has the reason. */
    public boolean cancelled() {
      return Stop.cancelled(verdict);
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
