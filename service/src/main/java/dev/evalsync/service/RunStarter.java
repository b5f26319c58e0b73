package dev.evalsync.service;

import dev.evalsync.config.Config;
import dev.evalsync.dashboard.Dashboard;
import dev.evalsync.ingest.source.ChangeLog;
import org.jspecify.annotations.Nullable;

/** Requests full runs, and lets this process's dashboard answer for them at once. */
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
  String start(String dataset) {
    String run = log.requestRun(dataset);
    Dashboard reader = dashboard;
    if (reader != null) {
      reader.expectRun(dataset, run, config.dataset(dataset).scoring().repetitions());
    }
    return run;
  }
}
