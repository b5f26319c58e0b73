package dev.evalsync.service;

import dev.evalsync.dashboard.Dashboard;
import dev.evalsync.dashboard.OtherStages;
import dev.evalsync.dashboard.store.Database;
import dev.evalsync.ingest.source.ChangeLog;
import dev.evalsync.schemas.rows.Caller;
import dev.evalsync.schemas.rows.KnownDatasets;
import dev.evalsync.schemas.runs.RunRequest;
import dev.evalsync.sync.NoteLint;
import dev.evalsync.topics.Topic;
import java.util.List;

/** Starts the read model, its routes and the pages. */
final class DashboardRole {
  private DashboardRole() {}

  static void start(RoleContext context, ChangeLog log, RunStarter runs) {
    NoteLint lint = new NoteLint(context.config().failureModes());
    OtherStages stages =
        new OtherStages(
            row -> lint.check(row).stream().map(NoteLint.Finding::message).toList(),
            dataset -> context.config().dataset(dataset).scoring().grading().grader(),
            (dataset, row) ->
                context.config().dataset(dataset).scoring().grading().fingerprint(row),
            dataset -> runs.start(dataset, RunRequest.ALL_ROWS, Caller.of(null)),
            log::append);
    Database database = Database.open(context.folder().readModel(), context.topicsId());
    KnownDatasets known = context.config().known();
    Dashboard dashboard =
        new Dashboard(
            context.cluster(), database, known, stages, context.metrics(), context.clock());
    runs.announceTo(context.add(dashboard));
    context.addRoutes(dashboard::register);
    // The workers are told directly, since sync may be far behind in the dataset's log.
    context.addRoutes(
        dashboard.cancelling(
                stop -> {
                  log.append(Topic.CONTROLS, List.of(stop));
                  log.append(List.of(stop));
                })
            ::register);
  }
}
