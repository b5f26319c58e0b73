package dev.evalsync.dashboard;

import dev.evalsync.dashboard.api.BaselineRoute;
import dev.evalsync.dashboard.api.QueryRoutes;
import dev.evalsync.dashboard.pages.PageRoutes;
import dev.evalsync.dashboard.query.Datasets;
import dev.evalsync.dashboard.query.Queries;
import dev.evalsync.dashboard.query.Rows;
import dev.evalsync.dashboard.query.Runs;
import dev.evalsync.dashboard.store.Database;
import dev.evalsync.dashboard.store.Follower;
import dev.evalsync.dashboard.store.Projection;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.rows.KnownDatasets;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.DeadLetters;
import dev.evalsync.topics.Stage;
import io.javalin.config.RoutesConfig;
import io.javalin.http.HandlerType;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.util.regex.Pattern;

/** The dashboard role: it follows the topics, and answers from what it has read. */
public final class Dashboard implements Stage {
  private static final Pattern NEEDS_READ_MODEL =
      Pattern.compile("/|/compare|/(api/v1/)?(datasets|runs)(/.*)?");

  private final Database database;
  private final Follower follower;
  private final Queries queries;
  private final Neighbours neighbours;
  private final DatasetGauges gauges;
  private final Clock clock;

  /** Takes over {@code database}, and starts to fill it. */
  public Dashboard(
      Cluster cluster,
      Database database,
      KnownDatasets known,
      Neighbours neighbours,
      MeterRegistry metrics,
      Clock clock) {
    this.database = database;
    this.neighbours = neighbours;
    this.clock = clock;
    this.queries =
        new Queries(new Datasets(database, known, clock), new Rows(database), new Runs(database));
    this.gauges = new DatasetGauges(queries.datasets(), metrics);
    Projection projection =
        new Projection(row -> !neighbours.lint().apply(row).isEmpty(), neighbours.grader(), clock);
    this.follower =
        new Follower(cluster, database, projection, new DeadLetters(metrics, clock)).start();
  }

  public void register(RoutesConfig routes) {
    routes.before(
        request -> {
          // Half a rebuild would look like lost rows.
          if (!ready()
              && request.method().equals(HandlerType.GET)
              && NEEDS_READ_MODEL.matcher(request.path()).matches()) {
            throw new CannotFinishException(
                "The read model is catching up with Kafka. Try again shortly.");
          }
          if (ready() && request.path().equals("/metrics")) {
            gauges.declare();
          }
        });
    new QueryRoutes(queries.datasets(), queries.rows(), queries.runs()).register(routes);
    BaselineRoute.register(routes, this::chooseBaseline);
    new PageRoutes(queries, neighbours, database::version).register(routes, this::chooseBaseline);
  }

  private void chooseBaseline(String run) {
    neighbours.publish().accept(queries.runs().asBaseline(run, now()));
  }

  /** Makes a run that this process just requested known at once. */
  public void expectRun(String dataset, String run, int repetitions) {
    long size =
        queries.datasets().names().contains(dataset)
            ? queries.datasets().summary(dataset).rows()
            : 0;
    queries.runs().expect(new Run(run, dataset, Run.Scope.FULL, now(), size, repetitions));
  }

  private Origin now() {
    return new Origin(Source.API, null, null, clock.instant());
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
