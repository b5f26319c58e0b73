package dev.evalsync.dashboard.api;

import dev.evalsync.dashboard.query.RunQueries;
import dev.evalsync.schemas.events.Control;
import dev.evalsync.schemas.json.RecordJson;
import io.javalin.config.RoutesConfig;
import io.javalin.http.ConflictResponse;
import io.javalin.http.ContentType;
import io.javalin.http.HttpStatus;
import java.util.Map;
import java.util.function.Consumer;

/** Cancels a run, for the API and for the button on its page. */
public record CancelRoutes(RunQueries runs, Consumer<Control.RunStopped> stop) {
  public void register(RoutesConfig routes) {
    routes.post(
        "/api/v1/runs/{id}/cancel",
        request -> {
          RunQueries.Entry entry = cancel(request.pathParam("id"));
          if (entry.finished() != null && !entry.finished().cancelled()) {
            throw new ConflictResponse("The run has finished, so there is nothing to cancel.");
          }
          request
              .status(HttpStatus.ACCEPTED)
              .contentType(ContentType.JSON)
              .result(RecordJson.bytes(Map.of("run", entry.run().id())));
        });
    routes.post(
        "/runs/{id}/cancel",
        request ->
            request.redirect(
                "/runs/" + cancel(request.pathParam("id")).run().id(), HttpStatus.SEE_OTHER));
  }

  private RunQueries.Entry cancel(String id) {
    RunQueries.Entry entry = runs.find(id);
    if (entry.finished() == null) {
      stop.accept(
          Control.RunStopped.cancelled(entry.run().dataset(), id, "The run was cancelled."));
    }
    return entry;
  }
}
