package dev.evalsync.ingest.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.json.Json;
import io.javalin.http.ContentType;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;

/** Answers a hook or an API request with JSON. */
public final class JsonResponse {
  private JsonResponse() {}

  public static void send(Context request, HttpStatus status, JsonNode body) {
    request.status(status).contentType(ContentType.JSON).result(Json.write(body).getBytes(UTF_8));
  }
}
