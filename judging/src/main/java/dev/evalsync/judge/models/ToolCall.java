package dev.evalsync.judge.models;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.PublicApi;
import dev.evalsync.schemas.json.Json;
import java.util.stream.Stream;

/**
 * A tool that the target called on its way to an answer.
 *
 * @param result what the tool gave back; a missing node where that is not known
 */
@PublicApi
public record ToolCall(String name, JsonNode arguments, JsonNode result) {

  /** Reads {@code name} and {@code arguments}, or OpenAI's or Anthropic's shape, or a bare name. */
  public static ToolCall of(JsonNode json) {
    // LangChain gives each step as a pair of the call and its result.
    if (json.isArray() && json.size() == 2 && json.get(0).isObject()) {
      ToolCall call = of(json.get(0));
      return new ToolCall(call.name, call.arguments, json.get(1));
    }
    JsonNode call = json.path("function").isObject() ? json.path("function") : json;
    JsonNode name =
        call.isTextual()
            ? call
            : first(call, "name", "tool", "tool_name", "toolName", "toolCallName", "function");
    return new ToolCall(
        Json.text(name),
        parsed(
            first(
                call,
                "arguments",
                "args",
                "input",
                "tool_input",
                "toolInput",
                "input_parameters",
                "parameters")),
        first(json, "result", "output"));
  }

  private static JsonNode first(JsonNode json, String... keys) {
    return json.path(Stream.of(keys).filter(json::has).findFirst().orElse(keys[0]));
  }

  /** OpenAI sends the arguments as JSON inside a string. */
  private static JsonNode parsed(JsonNode arguments) {
    String text = arguments.isTextual() ? arguments.asText() : "";
    JsonNode inner = text.startsWith("{") ? Json.parseOrMissing(text) : arguments;
    return inner.isMissingNode() ? arguments : inner;
  }

  public ObjectNode toJson() {
    ObjectNode json = Json.object().put("name", name);
    if (!arguments.isMissingNode()) {
      json.set("arguments", arguments);
    }
    return result.isMissingNode() ? json : json.set("result", result);
  }
}
