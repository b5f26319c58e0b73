package dev.evalsync.schemas.events;

import com.fasterxml.jackson.annotation.JsonTypeName;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.RowCounts;
import org.jspecify.annotations.Nullable;

/**
 * The choice of a baseline: one event for each of the run's rows, then the choice itself. They pass
 * through the log and are kept beside the rows, so a baseline outlives its run's results. The tally
 * gets a copy, to gate runs on.
 */
public sealed interface Baseline extends Change, RowEvent, RunEvent {
  /** How one row did in the baseline run. */
  @JsonTypeName("baseline_row")
  record BaselineRow(
      String dataset,
      String run,
      String id,
      String fingerprint,
      Counts counts,
      @Nullable String grader)
      implements Baseline {
    public static BaselineRow of(String dataset, String run, RowCounts row) {
      return new BaselineRow(dataset, run, row.id(), row.fingerprint(), row.counts(), row.grader());
    }

    public RowCounts toCounts() {
      return new RowCounts(id, fingerprint, grader, counts);
    }

    @Override
    public String subject() {
      return "baseline/" + id;
    }
  }

  /** From here on, this run is the baseline. */
  @JsonTypeName("baseline_chosen")
  record BaselineChosen(String dataset, Origin origin, String run) implements Baseline {
    @Override
    public String subject() {
      return "baseline";
    }
  }
}
