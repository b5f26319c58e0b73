package dev.evalsync.service.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.dashboard.api.ApiRoutes;
import dev.evalsync.dashboard.query.DatasetSummary;
import dev.evalsync.dashboard.query.RowQueries;
import dev.evalsync.dashboard.review.ReviewQueue;
import dev.evalsync.formats.yaml.Yaml;
import dev.evalsync.schemas.Resources;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.json.RecordSchemas;
import dev.evalsync.schemas.runs.Comparison;
import dev.evalsync.schemas.runs.RunReport;
import io.javalin.config.RoutesConfig;
import io.javalin.http.ContentType;
import java.util.List;

/**
 * The API's description: routes from {@code openapi.yaml}, and shapes from the records themselves.
 */
final class OpenApi {
  private OpenApi() {}

  static void register(RoutesConfig routes) {
    routes.get(
        "/api/v1/openapi.json",
        request ->
            request.contentType(ContentType.JSON).result(Json.write(document()).getBytes(UTF_8)));
  }

  private static JsonNode document() {
    JsonNode document = Yaml.parse("openapi.yaml", Resources.text(OpenApi.class, "openapi.yaml"));
    List<Class<?>> replies =
        List.of(
            DatasetSummary.class,
            RowQueries.Page.class,
            ApiRoutes.History.class,
            ApiRoutes.RunList.class,
            ApiRoutes.ReviewedReport.class,
            RunReport.class,
            ReviewQueue.Drawn.class,
            Comparison.class);
    document
        .withObject("/components/schemas")
        .setAll(RecordSchemas.definitions("components/schemas", replies));
    return document;
  }
}
