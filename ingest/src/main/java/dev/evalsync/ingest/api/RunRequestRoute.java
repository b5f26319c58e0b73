package dev.evalsync.ingest.api;

import dev.evalsync.ingest.source.JsonResponse;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.json.RequestBody;
import dev.evalsync.schemas.rows.Caller;
import dev.evalsync.schemas.rows.KnownDatasets;
import dev.evalsync.schemas.runs.RunRequest;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.util.List;
import java.util.Optional;

/** The route that starts a run. */
public final class RunRequestRoute {
  private RunRequestRoute() {}

  /** Asks for runs. */
  public interface Starter {
    /** Returns the run's id once Kafka has the request. */
    String start(String dataset, RunRequest request, Caller caller);
  }

  public static void register(RoutesConfig routes, KnownDatasets datasets, Starter runs) {
    routes.post(
        "/api/v1/datasets/{dataset}/runs",
        request -> {
          String run =
              runs.start(
                  datasets.require(request.pathParam("dataset")),
                  read(request),
                  Caller.of(request.attribute(Caller.ATTRIBUTE)));
          request.header("Location", "/api/v1/runs/" + run);
          JsonResponse.send(request, HttpStatus.ACCEPTED, Json.object().put("run", run));
        });
  }

  private static RunRequest read(Context request) {
    RequestBody body = RequestBody.of(request.body(), "ids", "tags", "name");
    return new RunRequest(
        choice(body, "ids"),
        choice(body, "tags"),
        body.text("name", 200).map(Texts::oneLine).filter(name -> !name.isBlank()).orElse(null));
  }

  /** A script whose list came out empty must not pay for a full run. */
  private static List<String> choice(RequestBody body, String key) {
    Optional<List<String>> names = body.names(key, RunRequest.MAX_NAMES);
    if (names.filter(List::isEmpty).isPresent()) {
      throw new InvalidInputException(
          key + " is empty, which selects no row. Leave it out to run every row.");
    }
    return names.orElse(List.of());
  }
}
