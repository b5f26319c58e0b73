package dev.evalsync.service;

import dev.evalsync.config.Config;
import dev.evalsync.dashboard.Dashboard;
import dev.evalsync.ingest.source.ChangeLog;
import dev.evalsync.schemas.rows.Caller;
import dev.evalsync.schemas.runs.RunRequest;
import org.jspecify.annotations.Nullable;

/** Requests runs, and lets this process's dashboard answer for them at once. */
final class RunStarter {
  private final ChangeLog log;
  private final Config config;
  private volatile @Nullable Dashboard dashboard;

  RunStarter(ChangeLog log, Config config) {
    this.log = log;
    this.config = config;
  }

  void announceTo(Dashboard reader) {
    dashboard = reader;
  }

  /** Returns the run's id once Kafka has the request. */
  String start(String dataset, RunRequest request, Caller caller) {
    Dashboard reader = dashboard;
    // Without a read model here, sync finds an unknown id, and the run fails.
    long rows = reader == null ? 0 : reader.rowsFor(dataset, request);
    String run = log.requestRun(dataset, request, caller.name());
    if (reader != null) {
      reader.expectRun(
          dataset, run, request, rows, config.dataset(dataset).scoring().repetitions());
    }
    return run;
  }
}
