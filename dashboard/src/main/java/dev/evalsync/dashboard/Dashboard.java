package dev.evalsync.dashboard;

import dev.evalsync.dashboard.api.QueryRoutes;
import dev.evalsync.dashboard.query.Datasets;
import dev.evalsync.dashboard.query.Rows;
import dev.evalsync.dashboard.query.Runs;
import dev.evalsync.dashboard.store.Database;
import dev.evalsync.dashboard.store.Follower;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.rows.KnownDatasets;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.topics.Cluster;
import dev.evalsync.schemas.topics.DeadLetters;
import dev.evalsync.schemas.topics.Stage;
import io.javalin.config.RoutesConfig;
import io.javalin.http.HandlerType;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;

/** The dashboard role: it follows the topics, and answers from what it has read. */
public final class Dashboard implements Stage {
  private final Database database;
  private final Follower follower;
  private final Datasets datasets;
  private final Rows rows;
  private final Runs runs;
  private final DatasetGauges gauges;
  private final Clock clock;

  /** Takes over {@code database}, and starts to fill it. */
  public Dashboard(
      Cluster cluster,
      Database database,
      KnownDatasets known,
      Statistics statistics,
      MeterRegistry metrics,
      Clock clock) {
    this.database = database;
    this.clock = clock;
    this.datasets = new Datasets(database, known, statistics, clock);
    this.rows = new Rows(database);
    this.runs = new Runs(database, statistics);
    this.gauges = new DatasetGauges(datasets, metrics);
    this.follower = new Follower(cluster, database, new DeadLetters(metrics, clock)).start();
  }

  public void register(RoutesConfig routes) {
    // Half a rebuild would look like lost rows.
    routes.before(
        "/api/*",
        request -> {
          if (request.method().equals(HandlerType.GET) && !ready()) {
            throw new CannotFinishException(
                "The read model is catching up with Kafka. Try again shortly.");
          }
        });
    routes.before(
        "/metrics",
        request -> {
          if (ready()) {
            gauges.declare();
          }
        });
    new QueryRoutes(datasets, rows, runs).register(routes);
  }

  /** Makes a run that this process just requested known at once. */
  public void expectRun(String dataset, String run, int repetitions) {
    long size = datasets.names().contains(dataset) ? datasets.summary(dataset).rows() : 0;
    runs.expect(
        new Run(
            run,
            dataset,
            Run.Scope.FULL,
            new Origin(Source.API, null, null, clock.instant()),
            size,
            repetitions));
  }

  @Override
  public String name() {
    return follower.name();
  }

  @Override
  public boolean ready() {
    return follower.ready();
  }

  @Override
  public boolean failed() {
    return follower.failed();
  }

  @Override
  public void close() {
    follower.close();
    database.close();
  }
}
