package dev.evalsync.dashboard;

import dev.evalsync.schemas.runs.Comparison;
import dev.evalsync.schemas.runs.Interval;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.Verdict;
import java.util.List;
import java.util.Optional;

/** The statistics that the dashboard shows. They belong to another stage, so they are passed in. */
public interface Statistics {
  /** The report on a run's results so far; it is finished once it has a verdict. */
  RunReport report(Run run, List<RowResults> rows, Optional<Verdict> verdict);

  /** The paired comparison of a later run with an earlier one. */
  Comparison compare(RunReport earlier, RunReport later);

  /** The interval of a rate that was seen over this many rows. */
  Interval interval(double rate, long rows);
}
