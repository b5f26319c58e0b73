package dev.evalsync.dashboard.api;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.evalsync.dashboard.query.DatasetQueries;
import dev.evalsync.dashboard.query.LabelQueries;
import dev.evalsync.dashboard.query.Queries;
import dev.evalsync.dashboard.query.RowQueries;
import dev.evalsync.dashboard.query.RunQueries;
import dev.evalsync.judge.stats.RunSubject;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.events.RunEvent.RunFinished;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Review;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.Verdict;
import io.javalin.config.RoutesConfig;
import io.javalin.http.ContentType;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The API's routes that read, and the one that chooses a baseline. */
public final class ApiRoutes {
  private static final String DATASET = "/api/v1/datasets/{dataset}";
  private static final int DEFAULT_LIMIT = 100;
  private static final int MAX_LIMIT = 1_000;

  private final DatasetQueries datasets;
  private final RowQueries rows;
  private final RunQueries runs;
  private final LabelQueries labels;

  /** A row's revisions, oldest first. */
  public record History(List<RowQueries.Revision> revisions) {}

  /** A dataset's runs, newest first. */
  public record RunList(List<RunLine> runs) {}

  /** A run's report, with what people's labels say of it. */
  public record ReviewedReport(@JsonUnwrapped RunReport report, Review review) {}

  /** A run without its rows. */
  public record RunLine(
      String run,
      @Nullable String name,
      @Nullable String target,
      @Nullable String commit,
      Run.Scope scope,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String branch,
      Origin origin,
      long rows,
      RunReport.Status status,
      @Nullable Counts results,
      @Nullable String verdict) {
    static RunLine of(RunQueries.Entry entry, Optional<String> target) {
      Run run = entry.run();
      RunFinished finished = entry.finished();
      return new RunLine(
          run.id(),
          RunSubject.of(run).name(),
          target.orElse(null),
          RunSubject.of(run).commit(),
          run.scope(),
          run.branch().orElse(null),
          run.origin(),
          run.rows(),
          RunReport.Status.of(entry.verdict()),
          finished == null ? null : finished.results(),
          entry.verdict().map(Verdict::label).orElse(null));
    }
  }

  public ApiRoutes(Queries queries) {
    this.datasets = queries.datasets();
    this.rows = queries.rows();
    this.runs = queries.runs();
    this.labels = queries.labels();
  }

  /** {@code chooseBaseline} takes a run's id, and returns once Kafka has the choice. */
  public void register(RoutesConfig routes, Consumer<String> chooseBaseline) {
    routes.post(
        "/api/v1/runs/{id}/baseline",
        request -> {
          chooseBaseline.accept(request.pathParam("id"));
          send(request.status(HttpStatus.ACCEPTED), Map.of("run", request.pathParam("id")));
        });
    get(
        routes,
        "/api/v1/runs/{id}/compare/{later}",
        request -> runs.compare(request.pathParam("id"), request.pathParam("later")));
    get(
        routes,
        "/api/v1/datasets",
        request -> datasets.names().stream().map(datasets::summary).toList());
    get(
        routes,
        DATASET,
        request ->
            datasets.summary(
                dataset(request),
                requireNonNullElse(request.queryParam("tag"), ""),
                requireNonNullElse(request.queryParam("split"), "")));
    get(
        routes,
        DATASET + "/examples",
        request ->
            rows.page(
                dataset(request),
                requireNonNullElse(request.queryParam("after"), ""),
                limit(request)));

    get(
        routes,
        DATASET + "/examples/{id}/history",
        request -> new History(rows.history(dataset(request), request.pathParam("id"))));
    get(
        routes,
        DATASET + "/runs",
        request ->
            new RunList(
                runs.latest(dataset(request), limit(request)).stream()
                    .map(entry -> RunLine.of(entry, runs.target(entry.run().id())))
                    .toList()));
    get(
        routes,
        "/api/v1/runs/{id}",
        request -> {
          RunReport report = runs.report(request.pathParam("id"));
          return new ReviewedReport(report, labels.review(report));
        });
  }

  private static void get(RoutesConfig routes, String path, Function<Context, Object> reply) {
    routes.get(path, request -> send(request, reply.apply(request)));
  }

  static void send(Context request, Object value) throws IOException {
    RecordJson.write(value, request.contentType(ContentType.JSON).outputStream());
  }

  private String dataset(Context request) {
    return datasets.require(request.pathParam("dataset"));
  }

  /** A larger limit is cut, and {@code next} then leads on. */
  private static int limit(Context request) {
    String limit = request.queryParam("limit");
    if (limit == null || limit.isEmpty()) {
      return DEFAULT_LIMIT;
    }
    if (!limit.matches("[1-9]\\d{0,8}")) {
      throw new InvalidInputException("limit must be a whole number from 1 to " + MAX_LIMIT + ".");
    }
    return Math.min(Integer.parseInt(limit), MAX_LIMIT);
  }
}
