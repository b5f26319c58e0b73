package dev.evalsync.ingest.git.hooks;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.evalsync.schemas.json.Json;
import java.net.URLDecoder;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A hook's request, as it arrived. */
final class HookRequest {
  private static final String PAYLOAD = "payload=";

  private final Function<String, @Nullable String> headers;
  private final byte[] body;

  HookRequest(Function<String, @Nullable String> headers, byte[] body) {
    this.headers = headers;
    this.body = body;
  }

  /** The first of these headers that is there, or "". */
  String header(String... names) {
    for (String name : names) {
      String value = headers.apply(name);
      if (value != null && !value.isBlank()) {
        return value.strip();
      }
    }
    return "";
  }

  byte[] body() {
    return body;
  }

  /** The JSON: what a form holds under {@code payload}, or else the body. */
  byte[] payload() {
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
    try {
      return Json.parse(new String(payload(), UTF_8));
    } catch (JsonProcessingException e) {
      return MissingNode.getInstance();
    }
  }
}
