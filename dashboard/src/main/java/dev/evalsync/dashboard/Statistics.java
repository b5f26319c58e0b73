package dev.evalsync.dashboard;

import dev.evalsync.schemas.runs.Comparison;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Interval;
import dev.evalsync.schemas.runs.Pairing;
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

  /**
   * The report on a run that is under way, without its rows. Of those scored, {@code weak} have
   * weak criteria.
   */
  RunReport progress(Run run, long scored, long weak, Counts counts, String judge);

  /** The paired comparison of a later run with an earlier one. */
  Comparison compare(Pairing runs);

  /** The interval of a rate that was seen over this many rows. */
  Interval interval(double rate, long rows);
}
