package dev.evalsync.ingest.hosted;

import dev.evalsync.ingest.source.ChangeLog;
import dev.evalsync.ingest.source.JsonResponse;
import dev.evalsync.schemas.events.RowEvent;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.KnownDatasets;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import io.javalin.config.RoutesConfig;
import io.javalin.http.HttpStatus;
import java.time.Clock;
import java.util.List;

/** The route by which a person lets publishing remove many rows. */
public record RemovalsRoute(KnownDatasets datasets, ChangeLog log, Clock clock) {
  public void register(RoutesConfig routes) {
    routes.post(
        "/api/v1/datasets/{dataset}/confirm-removals",
        request -> {
          String dataset = datasets.require(request.pathParam("dataset"));
          Origin origin = new Origin(Source.API, null, null, clock.instant());
          log.append(List.of(new RowEvent.RemovalsConfirmed(dataset, origin)));
          JsonResponse.send(request, HttpStatus.ACCEPTED, Json.object().put("dataset", dataset));
        });
  }
}
