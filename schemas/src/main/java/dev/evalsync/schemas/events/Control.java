package dev.evalsync.schemas.events;

import com.fasterxml.jackson.annotation.JsonTypeName;
import dev.evalsync.schemas.runs.Stop;

/** What every worker must know before it makes a call. */
public sealed interface Control extends Event {
  /** A run is to make no more calls. In a dataset's log, it reaches the tally too. */
  @JsonTypeName("run_stopped")
  record RunStopped(String dataset, String run, Stop stop) implements Control, Change, RunEvent {
    /** {@code reason} is a sentence, which each result that is still open gets. */
    public static RunStopped cancelled(String dataset, String run, String reason) {
      return new RunStopped(dataset, run, new Stop(Stop.CANCELLED, reason));
    }

    @Override
    public String subject() {
      return "stopped/" + run;
    }
  }

  /** A row was deleted at this place in the dataset's log, so its earlier tasks make no call. */
  @JsonTypeName("row_stopped")
  record RowStopped(String dataset, String id, long position) implements Control {
    @Override
    public String subject() {
      return "row/" + id;
    }
  }

  /** All that one worker has spent on a run that has a budget. A restart makes a new worker. */
  @JsonTypeName("spent")
  record Spent(String dataset, String run, String worker, long calls, long tokens)
      implements Control {
    @Override
    public String subject() {
      return "spent/" + run + "/" + worker;
    }
  }

  /**
   * The dataset is in the configuration, so the top-level target must not stand in if it leaves.
   */
  @JsonTypeName("dataset_listed")
  record Listed(String dataset) implements Control {
    @Override
    public String subject() {
      return "listed";
    }
  }
}
