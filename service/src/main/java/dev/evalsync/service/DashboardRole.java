package dev.evalsync.service;

import dev.evalsync.dashboard.Dashboard;
import dev.evalsync.dashboard.Neighbours;
import dev.evalsync.dashboard.Statistics;
import dev.evalsync.dashboard.store.Database;
import dev.evalsync.ingest.ChangeLog;
import dev.evalsync.judge.stats.Comparisons;
import dev.evalsync.judge.stats.Reports;
import dev.evalsync.judge.stats.Wilson;
import dev.evalsync.schemas.runs.Comparison;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Interval;
import dev.evalsync.schemas.runs.Pairing;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.Verdict;
import dev.evalsync.sync.NoteLint;
import java.util.List;
import java.util.Optional;

/** Starts the read model, its routes and the pages. */
final class DashboardRole {
  private DashboardRole() {}

  static void start(Wiring wiring, ChangeLog log, RunStarter runs) {
    NoteLint lint = new NoteLint(wiring.config().failureModes());
    Neighbours neighbours =
        new Neighbours(
            new JudgeStatistics(),
            row -> lint.check(row).stream().map(NoteLint.Finding::message).toList(),
            dataset -> wiring.config().dataset(dataset).scoring().grading().grader(),
            runs::start,
            log::append);
    Database database = Database.open(wiring.folder().readModel(), wiring.topicsId());
    Dashboard dashboard =
        wiring
            .parts()
            .add(
                new Dashboard(
                    wiring.cluster(),
                    database,
                    wiring.config().known(),
                    neighbours,
                    wiring.metrics(),
                    wiring.clock()));
    runs.tell(dashboard);
    wiring.parts().addRoutes(dashboard::register);
  }

  private static final class JudgeStatistics implements Statistics {
    @Override
    public RunReport report(Run run, List<RowResults> rows, Optional<Verdict> verdict) {
      return Reports.of(run, rows, verdict);
    }

    @Override
    public RunReport progress(Run run, long scored, long weak, Counts counts, String judge) {
      return Reports.progress(run, scored, weak, counts, judge);
    }

    @Override
    public Comparison compare(Pairing runs) {
      return Comparisons.of(runs);
    }

    @Override
    public Interval interval(double rate, long rows) {
      return Wilson.of(rate, rows);
    }
  }
}
