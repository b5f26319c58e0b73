package dev.evalsync.formats.shapes;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import java.util.stream.Collectors;

/** A conversation as a row's inputs. A reply that was only expected is never part of it. */
final class Turns {
  private final ArrayNode messages = Json.array();

  /** The text of a message's parts, such as {@code [{"text": "Hi"}]}. */
  static String text(JsonNode parts) {
    return parts
        .valueStream()
        .filter(part -> !part.path("thought").asBoolean())
        .map(part -> part.path("text").asText(""))
        .filter(text -> !text.isEmpty())
        .collect(Collectors.joining("\n"));
  }

  void add(String role, String text) {
    if (!text.isBlank()) {
      messages.addObject().put("role", role).put("content", text);
    }
  }

  /** The conversation so far: a lone question as text, and otherwise the chat messages. */
  ObjectNode inputs() {
    return messages.size() > 1
        ? Json.object().set("messages", messages.deepCopy())
        : Json.object().put("input", messages.path(0).path("content").asText());
  }
}
