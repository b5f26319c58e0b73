package dev.evalsync.ingest.api;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.ingest.source.ChangeLog;
import dev.evalsync.ingest.source.JsonResponse;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Caller;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.KnownDatasets;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.time.Clock;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * Adds, replaces and deletes rows. Each answers 202 only once Kafka has the change.
 *
 * @param heldBySource those of a dataset's ids that its source is known to hold, to which sync will
 *     refuse a change
 */
public record ExampleRoutes(
    KnownDatasets datasets,
    Function<String, DatasetReader> readers,
    BiFunction<String, List<String>, List<String>> heldBySource,
    ChangeLog log,
    Clock clock) {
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
    accepted(request, dataset, read.examples().stream().map(Example::id).toList());
  }

  private void delete(Context request) {
    String dataset = datasets.require(request.pathParam("dataset"));
    log.delete(dataset, origin(request), request.pathParam("id"));
    accepted(request, dataset, List.of(request.pathParam("id")));
  }

  private Origin origin(Context request) {
    return new Origin(
        Source.API, null, Caller.of(request.attribute(Caller.ATTRIBUTE)).name(), clock.instant());
  }

  private void accepted(Context request, String dataset, List<String> ids) {
    ObjectNode reply = Json.object().put("accepted", ids.size());
    for (String id : heldBySource.apply(dataset, ids)) {
      reply
          .withArrayProperty("refused")
          .addObject()
          .put("id", id)
          .put("reason", "The dataset's source holds this row. Change it there, or with PATCH.");
    }
    JsonResponse.send(request, HttpStatus.ACCEPTED, reply);
  }
}
