package dev.evalsync.judge.targets;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.schemas.json.Json;

/**
 * Reads a service's or a command's output: plain text, or JSON in the shape of a recorded answer.
 */
final class TargetOutput {
  private TargetOutput() {}

  static Answer read(String output) {
    JsonNode json = json(output);
    return json.has("answer") ? Answer.of(json) : Answer.of(output.strip());
  }

  static JsonNode answer(JsonNode json, String output) {
    return json.has("answer") ? json.path("answer") : TextNode.valueOf(output.strip());
  }

  /** A missing node if the text is not JSON. */
  static JsonNode json(String output) {
    try {
      return Json.parse(output);
    } catch (JsonProcessingException e) {
      return MissingNode.getInstance();
    }
  }
}
