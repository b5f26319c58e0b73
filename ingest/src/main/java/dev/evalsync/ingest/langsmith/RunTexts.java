package dev.evalsync.ingest.langsmith;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.json.Json;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Finds the question and the answer in a run, whose shape depends on the traced framework. */
final class RunTexts {
  private static final List<String> QUESTIONS =
      List.of("question", "input", "query", "prompt", "user_input", "message", "messages", "text");
  private static final List<String> ANSWERS =
      List.of(
          "answer",
          "output",
          "result",
          "response",
          "choices",
          "generations",
          "messages",
          "message",
          "text");

  private RunTexts() {}

  static String question(JsonNode run) {
    return text(run.path("inputs"), QUESTIONS, Set.of("user", "human", "humanmessage"));
  }

  /** What the run replied, or else the error that it ended with. */
  static String answer(JsonNode run) {
    String answer = text(run.path("outputs"), ANSWERS, Set.of("assistant", "ai", "aimessage"));
    return answer.isBlank() ? Json.text(run.path("error")) : answer;
  }

  private static String text(JsonNode value, List<String> keys, Set<String> roles) {
    if (Json.isBlank(value)) {
      return "";
    }
    if (value.isArray()) {
      List<JsonNode> items = value.valueStream().toList();
      if (items.size() == 2 && roles.contains(items.get(0).asText())) {
        return text(items.get(1), keys, roles);
      }
      for (int i = items.size() - 1; i >= 0; i--) {
        if (roles.contains(role(items.get(i)))) {
          return text(items.get(i), keys, roles);
        }
      }
      return items.size() == 1 ? text(items.get(0), keys, roles) : Json.text(value);
    }
    JsonNode content = body(value).path("content");
    if (!Json.isBlank(content)) {
      String parts = content.isArray() ? String.join("\n", content.findValuesAsText("text")) : "";
      return parts.isBlank() ? Json.text(content) : parts;
    }
    return keys.stream()
        .map(value::path)
        .filter(found -> !Json.isBlank(found))
        .findFirst()
        .or(() -> value.size() == 1 ? value.valueStream().findFirst() : Optional.empty())
        .map(found -> text(found, keys, roles))
        .orElseGet(() -> Json.text(value));
  }

  /** LangChain wraps a message that it serializes. */
  private static JsonNode body(JsonNode message) {
    return message.has("kwargs") ? message.path("kwargs") : message;
  }

  private static String role(JsonNode message) {
    JsonNode className = message.path("id").path(message.path("id").size() - 1);
    return Stream.of(message.path("role"), body(message).path("type"), className, message.path(0))
        .filter(JsonNode::isTextual)
        .findFirst()
        .map(role -> role.asText().toLowerCase(Locale.ROOT))
        .orElse("");
  }
}
