package dev.evalsync.judge.graders;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.List;

/** Rows and answers for tests, from JSON with single quotes. */
final class Rows {
  private Rows() {}

  static JsonNode json(String text) {
    try {
      return Json.parse(text.replace('\'', '"'));
    } catch (JsonProcessingException e) {
      throw new AssertionError(text, e);
    }
  }

  static Example row(String input, ObjectNode outputs, ObjectNode metadata) {
    return new Example("a", Json.object().put("input", input), outputs, metadata, List.of());
  }

  static Example expecting(String input, String expected) {
    return row(input, Json.object().put("expected", expected), Json.object());
  }
}
