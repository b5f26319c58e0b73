package dev.evalsync.judge.graders;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.json.Json;
import java.util.stream.Collectors;

/** Extracts plain text from JSON. */
final class JsonValues {
  private JsonValues() {}

  /** All values, one a line, without keys or escapes. */
  static String text(JsonNode json) {
    return json.isContainerNode()
        ? json.valueStream().map(JsonValues::text).collect(Collectors.joining("\n"))
        : Json.text(json);
  }
}
