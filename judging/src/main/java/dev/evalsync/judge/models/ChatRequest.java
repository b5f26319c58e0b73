package dev.evalsync.judge.models;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What to ask a model.
 *
 * @param messages objects with a {@code role} and {@code content}
 * @param schema a JSON Schema for the reply, where one is wanted
 */
public record ChatRequest(
    ArrayNode messages,
    Optional<ObjectNode> schema,
    OptionalInt maxTokens,
    OptionalDouble temperature) {

  /** The messages, with all else left to the server. */
  public static ChatRequest of(ArrayNode messages) {
    return new ChatRequest(messages, Optional.empty(), OptionalInt.empty(), OptionalDouble.empty());
  }

  public static ObjectNode message(String role, String content) {
    return Json.object().put("role", role).put("content", content);
  }

  /** The text of all messages, without their images and other parts. */
  String text() {
    Stream<JsonNode> contents = messages.valueStream().map(message -> message.path("content"));
    return contents.map(ChatRequest::textOf).collect(Collectors.joining("\n"));
  }

  /** A message's content is a string, or a list of parts of which only some are text. */
  static String textOf(JsonNode content) {
    return content.isArray()
        ? content
            .valueStream()
            .filter(part -> part.path("type").asText().equals("text"))
            .map(part -> Json.text(part.path("text")))
            .collect(Collectors.joining())
        : Json.text(content);
  }
}
