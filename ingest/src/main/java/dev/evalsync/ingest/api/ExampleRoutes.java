package dev.evalsync.ingest.api;

import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.ingest.source.ChangeLog;
import dev.evalsync.ingest.source.JsonResponse;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.KnownDatasets;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.time.Clock;
import java.util.function.Function;

/** Adds, replaces and deletes rows. Each answers 202 only once Kafka has the change. */
public record ExampleRoutes(
    KnownDatasets datasets, Function<String, DatasetReader> readers, ChangeLog log, Clock clock) {
  private static final String EXAMPLES = "/api/v1/datasets/{dataset}/examples";

  public void register(RoutesConfig routes) {
    routes.post(EXAMPLES, this::put);
    routes.delete(EXAMPLES + "/{id}", this::delete);
  }

  private void put(Context request) {
    String dataset = datasets.require(request.pathParam("dataset"));
    Origin origin = origin(request);
    Dataset read = readers.apply(dataset).readRequest(request.bodyAsBytes());
    if (read.rows().isEmpty()) {
      throw new InvalidInputException(
          "The body holds no row. Send one row, an array of rows, or JSON Lines.");
    }
    log.put(dataset, origin, read.examples(), read.remarks().findingLines());
    accepted(request, read.rows().size());
  }

  private void delete(Context request) {
    log.delete(
        datasets.require(request.pathParam("dataset")), origin(request), request.pathParam("id"));
    accepted(request, 1);
  }

  private Origin origin(Context request) {
    String author = request.header("X-Evalsync-Author");
    return new Origin(
        Source.API, null, author == null ? null : Texts.shorten(author, 200), clock.instant());
  }

  private static void accepted(Context request, int rows) {
    JsonResponse.send(request, HttpStatus.ACCEPTED, Json.object().put("accepted", rows));
  }
}
