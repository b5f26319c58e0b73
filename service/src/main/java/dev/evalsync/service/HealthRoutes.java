package dev.evalsync.service;

import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.topics.Stage;
import io.javalin.config.RoutesConfig;
import io.javalin.http.ContentType;
import io.javalin.http.Context;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.List;

/** What every process serves, whatever its roles. */
final class HealthRoutes {
  private HealthRoutes() {}

  static void register(RoutesConfig routes, RunningParts parts, PrometheusMeterRegistry metrics) {
    routes.get(
        "/healthz", request -> okUnlessAny(request, "Stopped: ", parts.stages(Stage::failed)));
    routes.get(
        "/readyz",
        request -> okUnlessAny(request, "Not ready yet: ", parts.stages(stage -> !stage.ready())));
    routes.get(
        "/metrics",
        request ->
            request
                .contentType("text/plain; version=0.0.4; charset=utf-8")
                .result(metrics.scrape()));
  }

  private static void okUnlessAny(Context request, String complaint, List<String> stages) {
    if (!stages.isEmpty()) {
      throw new CannotFinishException(complaint + String.join(", ", stages) + ".");
    }
    request.contentType(ContentType.JSON).result("{\"status\":\"ok\"}");
  }
}
