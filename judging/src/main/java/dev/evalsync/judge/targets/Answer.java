package dev.evalsync.judge.targets;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.judge.models.ToolCall;
import dev.evalsync.schemas.PublicApi;
import dev.evalsync.schemas.json.Json;
import java.util.List;
import java.util.stream.Stream;

/** What the target replied, with what it retrieved and the tools it called. */
@PublicApi
public record Answer(String text, List<String> context, List<ToolCall> toolCalls) {

  public static Answer of(String text) {
    return new Answer(text, List.of(), List.of());
  }

  /**
   * Reads {@code answer}, and {@code context} and {@code tool_calls} where they stand beside it.
   */
  public static Answer of(JsonNode json) {
    return of(json.path("answer"), json.path("context"), json.path("tool_calls"));
  }

  static Answer of(JsonNode text, JsonNode context, JsonNode toolCalls) {
    return new Answer(
        Json.text(text),
        items(context).map(Json::text).toList(),
        items(toolCalls).map(ToolCall::of).toList());
  }

  /** A single value is a list of one. */
  private static Stream<JsonNode> items(JsonNode value) {
    return (value.isArray() ? value.valueStream() : Stream.of(value))
        .filter(item -> !Json.isBlank(item));
  }

  /** What {@link #of(JsonNode)} reads. */
  public ObjectNode toJson() {
    ObjectNode json = Json.object();
    context.forEach(item -> json.withArrayProperty("context").add(item));
    toolCalls.forEach(call -> json.withArrayProperty("tool_calls").add(call.toJson()));
    return json.put("answer", text);
  }
}
