package dev.evalsync.judge.targets;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.judge.models.ToolCall;
import dev.evalsync.schemas.PublicApi;
import dev.evalsync.schemas.json.Json;
import java.util.List;
import java.util.stream.Stream;

/**
 * What the target replied, with what it retrieved and the tools it called.
 *
 * @param messages the chat that led to the answer, in OpenAI's form; empty where the row's inputs
 *     are all that the target got
 */
@PublicApi
public record Answer(
    String text, List<String> context, List<ToolCall> toolCalls, List<ObjectNode> messages) {
  public Answer(String text, List<String> context, List<ToolCall> toolCalls) {
    this(text, context, toolCalls, List.of());
  }

  public static Answer of(String text) {
    return new Answer(text, List.of(), List.of());
  }

  /**
   * Reads {@code answer}, and {@code context} and {@code tool_calls} where they stand beside it.
   */
  public static Answer of(JsonNode json) {
    return new Answer(
        Json.text(json.path("answer")),
        passages(json.path("context")),
        items(json.path("tool_calls")).map(ToolCall::of).toList());
  }

  /** The passages of a {@code context}, as text. */
  public static List<String> passages(JsonNode context) {
    return items(context).map(Json::text).toList();
  }

  /** A single value is a list of one. */
  static Stream<JsonNode> items(JsonNode value) {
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
