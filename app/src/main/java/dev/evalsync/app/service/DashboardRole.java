package dev.evalsync.app.service;

import dev.evalsync.dashboard.Dashboard;
import dev.evalsync.dashboard.Statistics;
import dev.evalsync.dashboard.store.Database;
import dev.evalsync.judge.stats.Reports;
import dev.evalsync.judge.stats.Wilson;
import dev.evalsync.schemas.runs.Interval;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.Verdict;
import java.util.List;
import java.util.Optional;

/** Starts the read model and its routes. */
final class DashboardRole {
  private DashboardRole() {}

  static Dashboard start(Wiring wiring) {
    Database database = Database.open(wiring.folder().readModel(), wiring.topicsId());
    Dashboard dashboard =
        wiring
            .parts()
            .add(
                new Dashboard(
                    wiring.cluster(),
                    database,
                    wiring.config().known(),
                    new JudgeStatistics(),
                    wiring.metrics(),
                    wiring.clock()));
    wiring.parts().addRoutes(dashboard::register);
    return dashboard;
  }

  private static final class JudgeStatistics implements Statistics {
    @Override
    public RunReport report(Run run, List<RowResults> rows, Optional<Verdict> verdict) {
      return Reports.of(run, rows, verdict);
    }

    @Override
    public Interval interval(double rate, long rows) {
      return Wilson.of(rate, rows);
    }
  }
}
