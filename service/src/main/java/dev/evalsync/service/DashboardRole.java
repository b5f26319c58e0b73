package dev.evalsync.service;

import dev.evalsync.dashboard.Dashboard;
import dev.evalsync.dashboard.OtherStages;
import dev.evalsync.dashboard.store.Database;
import dev.evalsync.ingest.source.ChangeLog;
import dev.evalsync.sync.NoteLint;

/** Starts the read model, its routes and the pages. */
final class DashboardRole {
  private DashboardRole() {}

  static void start(Wiring wiring, ChangeLog log, RunStarter runs) {
    NoteLint lint = new NoteLint(wiring.config().failureModes());
    OtherStages stages =
        new OtherStages(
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
                    stages,
                    wiring.metrics(),
                    wiring.clock()));
    runs.tell(dashboard);
    wiring.parts().addRoutes(dashboard::register);
  }
}
