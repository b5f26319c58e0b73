package dev.evalsync.dashboard;

import dev.evalsync.dashboard.api.ApiRoutes;
import dev.evalsync.dashboard.api.CancelRoutes;
import dev.evalsync.dashboard.api.WorkRoutes;
import dev.evalsync.dashboard.edit.EditingStages;
import dev.evalsync.dashboard.edit.RowEditor;
import dev.evalsync.dashboard.pages.DraftPages;
import dev.evalsync.dashboard.pages.EditPages;
import dev.evalsync.dashboard.pages.PageRoutes;
import dev.evalsync.dashboard.pages.ReviewPages;
import dev.evalsync.dashboard.query.Queries;
import dev.evalsync.dashboard.review.ReviewQueue;
import dev.evalsync.dashboard.store.Database;
import dev.evalsync.dashboard.store.Projection;
import dev.evalsync.dashboard.store.ReadModelUpdater;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.events.Control;
import dev.evalsync.schemas.events.RowEvent;
import dev.evalsync.schemas.events.RowEvent.RowSynced;
import dev.evalsync.schemas.rows.KnownDatasets;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunRequest;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.DeadLetters;
import dev.evalsync.topics.Stage;
import dev.evalsync.topics.Topic;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HandlerType;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * The dashboard role: it keeps a read model of the topics, and serves the API and pages from it.
 */
public final class Dashboard implements Stage {
  private static final Pattern NEEDS_READ_MODEL =
      Pattern.compile("/|/compare|/(api/v1/)?(datasets|runs)(/.*)?");

  private static final Pattern WRITES_ON_READ_MODEL =
      Pattern.compile(
          "(/api/v1)?/runs/[^/]+/(labels|review)|/datasets/[^/]+/(add|edit|settle|withdraw|draft)");

  private final Database database;
  private final ReadModelUpdater updater;
  private final Queries queries;
  private final OtherStages stages;
  private final DatasetGauges gauges;
  private final Forethought forethought;
  private final RowEditor editor;
  private final ReviewQueue review;
  private final Clock clock;

  /** Takes over {@code database}, and starts to fill it. */
  public Dashboard(
      Cluster cluster,
      Database database,
      KnownDatasets known,
      OtherStages stages,
      EditingStages editing,
      MeterRegistry metrics,
      Clock clock) {
    this.database = database;
    this.stages = stages;
    this.clock = clock;
    this.queries = Queries.of(database, known, clock);
    this.editor = new RowEditor(queries, editing, clock);
    this.review =
        new ReviewQueue(
            queries,
            stages::fingerprint,
            label -> editing.publish().accept(Topic.LABELS, List.of(label)),
            clock);
    this.gauges = new DatasetGauges(queries.datasets(), queries.labels(), metrics);
    Projection projection =
        new Projection(row -> !stages.lint().apply(row).isEmpty(), stages.grading(), clock);
    this.updater =
        new ReadModelUpdater(cluster, database, projection, new DeadLetters(metrics, clock));
    updater.start();
    this.forethought = new Forethought(queries, updater::ready);
    forethought.start();
  }

  public void register(RoutesConfig routes) {
    routes.before(
        request -> {
          // A read model that is half rebuilt would look as if rows were lost.
          if (!ready() && needsReadModel(request)) {
            throw new CannotFinishException(
                "The read model is catching up with Kafka. Try again shortly.");
          }
          if (ready() && request.path().equals("/metrics")) {
            gauges.declare();
          }
        });
    new ApiRoutes(queries).register(routes, this::chooseBaseline);
    new WorkRoutes(queries, editor, review).register(routes);
    new PageRoutes(queries, stages, editor, database::version)
        .register(routes, this::chooseBaseline, this::confirmRemovals);
    new EditPages(queries, editor, stages.lint()).register(routes);
    new DraftPages(queries, editor).register(routes);
    new ReviewPages(queries, review).register(routes);
  }

  private static boolean needsReadModel(Context request) {
    return request.method().equals(HandlerType.GET)
        ? NEEDS_READ_MODEL.matcher(request.path()).matches()
        : request.method().equals(HandlerType.PATCH)
            || WRITES_ON_READ_MODEL.matcher(request.path()).matches();
  }

  /** Those of the ids whose rows a configured source published, as far as the read model knows. */
  public List<String> fromSource(String dataset, List<String> ids) {
    return ready() ? queries.rows().fromSource(dataset, ids) : List.of();
  }

  /** {@code stop} returns once Kafka has the event. */
  public CancelRoutes cancelling(Consumer<Control.RunStopped> stop) {
    return new CancelRoutes(queries.runs(), stop);
  }

  private void chooseBaseline(String run) {
    stages.publish().accept(queries.runs().asBaseline(run, now()));
  }

  private void confirmRemovals(String dataset) {
    stages.publish().accept(List.of(new RowEvent.RemovalsConfirmed(dataset, now())));
  }

  /** How many rows a run would have. A choice of unknown ids or tags is refused. */
  public long rowsFor(String dataset, RunRequest request) {
    if (request.scope() == Run.Scope.FULL || !ready()) {
      return queries.datasets().rowsTagged(dataset, request.tags());
    }
    Supplier<Optional<String>> obstacle =
        () ->
            queries.datasets().rowsTagged(dataset, request.tags()) == 0 && !request.tags().isEmpty()
                ? Optional.of(
                    "No row of dataset %s has the tag %s."
                        .formatted(dataset, String.join(" or ", request.tags())))
                : request.obstacle(
                    dataset, id -> queries.rows().find(dataset, id).map(RowSynced::example));
    // The rows may have been sent a moment ago.
    database.await(() -> obstacle.get().isEmpty(), Duration.ofSeconds(2));
    obstacle
        .get()
        .ifPresent(
            why -> {
              throw new InvalidInputException(why);
            });
    return request.ids().isEmpty()
        ? queries.datasets().rowsTagged(dataset, request.tags())
        : request.ids().size();
  }

  /** Makes a run that this process just requested known at once. */
  public void expectRun(
      String dataset, String run, RunRequest request, long rows, int repetitions) {
    queries
        .runs()
        .expect(
            new Run(run, dataset, request.scope(), now(), rows, repetitions, List.of(), request));
  }

  private Origin now() {
    return new Origin(Source.API, null, null, clock.instant());
  }

  @Override
  public String name() {
    return updater.name();
  }

  @Override
  public boolean ready() {
    return updater.ready();
  }

  @Override
  public boolean failed() {
    return updater.failed();
  }

  @Override
  public void close() {
    forethought.close();
    updater.close();
    database.close();
  }
}
