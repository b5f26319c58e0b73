package dev.evalsync.dashboard.api;

import dev.evalsync.schemas.json.Json;
import io.javalin.config.RoutesConfig;
import io.javalin.http.ContentType;
import io.javalin.http.HttpStatus;
import java.util.function.Consumer;

/** Chooses a dataset's baseline. */
public final class BaselineRoute {
  private BaselineRoute() {}

  /** {@code choose} takes a run's id, and returns once Kafka has the choice. */
  public static void register(RoutesConfig routes, Consumer<String> choose) {
    routes.post(
        "/api/v1/runs/{id}/baseline",
        request -> {
          String run = request.pathParam("id");
          choose.accept(run);
          request
              .status(HttpStatus.ACCEPTED)
              .contentType(ContentType.JSON)
              .result(Json.write(Json.object().put("run", run)));
        });
  }
}
