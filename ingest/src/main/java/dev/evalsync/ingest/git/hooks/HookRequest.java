package dev.evalsync.ingest.git.hooks;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.json.Json;
import io.javalin.http.Context;
import java.net.URLDecoder;
import java.util.stream.Stream;

/** A hook's request, as it arrived. */
record HookRequest(Context http) {
  private static final String PAYLOAD = "payload=";

  /** The first of these headers that is there, or "". */
  String header(String... names) {
    return Stream.of(names)
        .map(http::header)
        .filter(value -> value != null && !value.isBlank())
        .findFirst()
        .orElse("")
        .strip();
  }

  byte[] body() {
    return http.bodyAsBytes();
  }

  /** The JSON: what a form holds under {@code payload}, or else the body. */
  byte[] payload() {
    byte[] body = body();
    if (body.length == 0 || body[0] == '{') {
      return body;
    }
    try {
      return Stream.of(new String(body, UTF_8).split("&", 20))
          .filter(field -> field.startsWith(PAYLOAD))
          .map(field -> URLDecoder.decode(field.substring(PAYLOAD.length()), UTF_8).getBytes(UTF_8))
          .findFirst()
          .orElse(body);
    } catch (IllegalArgumentException notAForm) {
      return body;
    }
  }

  /** The payload, or a missing node if it is not JSON. */
  JsonNode json() {
    return Json.parseOrMissing(new String(payload(), UTF_8));
  }
}
