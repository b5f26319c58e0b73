package dev.evalsync.ingest.api;

import dev.evalsync.ingest.source.JsonResponse;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.KnownDatasets;
import io.javalin.config.RoutesConfig;
import io.javalin.http.HttpStatus;
import java.util.function.UnaryOperator;

/** The route that starts a full run. */
public final class RunRequestRoute {
  private RunRequestRoute() {}

  /** {@code startRun} takes a dataset, and returns the run's id once Kafka has the request. */
  public static void register(
      RoutesConfig routes, KnownDatasets datasets, UnaryOperator<String> startRun) {
    routes.post(
        "/api/v1/datasets/{dataset}/runs",
        request -> {
          String run = startRun.apply(datasets.require(request.pathParam("dataset")));
          request.header("Location", "/api/v1/runs/" + run);
          JsonResponse.send(request, HttpStatus.ACCEPTED, Json.object().put("run", run));
        });
  }
}
