package dev.evalsync.judge.conversation;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.judge.models.Messages;
import dev.evalsync.judge.models.ToolCall;
import dev.evalsync.schemas.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Reads chat messages and tools as OpenAI, Anthropic, LangChain, Gemini and ShareGPT write them,
 * into OpenAI's form.
 */
public final class MessageShapes {
  private static final Map<String, String> ROLES =
      Map.ofEntries(
          Map.entry("user", "user"),
          Map.entry("human", "user"),
          Map.entry("customer", "user"),
          Map.entry("assistant", "assistant"),
          Map.entry("ai", "assistant"),
          Map.entry("bot", "assistant"),
          Map.entry("agent", "assistant"),
          Map.entry("gpt", "assistant"),
          Map.entry("model", "assistant"),
          Map.entry("system", "system"),
          Map.entry("developer", "developer"),
          Map.entry("tool", "tool"),
          Map.entry("function", "function"));
  private static final List<String> ASKED =
      List.of("user", "human", "question", "query", "input", "inputs");
  private static final List<String> REPLIED =
      List.of("assistant", "ai", "bot", "answer", "response", "output", "outputs");

  private MessageShapes() {}

  /** A list that a spreadsheet's cell holds as JSON text is a list too. */
  static JsonNode decoded(JsonNode value) {
    JsonNode parsed =
        value.isTextual() && value.asText().stripLeading().startsWith("[")
            ? Json.parseOrMissing(value.asText())
            : value;
    return parsed.isArray() ? parsed : value;
  }

  /** The messages, if every item of the list is one. */
  public static Optional<List<ObjectNode>> messages(JsonNode list) {
    return each(list, MessageShapes::message);
  }

  /**
   * The same, where an item may also be a question with its answer, as histories are often kept.
   */
  static Optional<List<ObjectNode>> history(JsonNode list) {
    return each(list, item -> message(item).or(() -> exchange(item)));
  }

  private static Optional<List<ObjectNode>> each(
      JsonNode list, Function<JsonNode, Optional<List<ObjectNode>>> reader) {
    List<Optional<List<ObjectNode>>> read = list.valueStream().map(reader).toList();
    return list.isArray() && read.stream().allMatch(Optional::isPresent)
        ? Optional.of(read.stream().flatMap(Optional::stream).flatMap(List::stream).toList())
        : Optional.empty();
  }

  private static Optional<List<ObjectNode>> exchange(JsonNode item) {
    JsonNode asked = item.isArray() && item.size() == 2 ? item.path(0) : first(item, ASKED);
    JsonNode replied = item.isArray() ? item.path(1) : first(item, REPLIED);
    return Json.isBlank(asked) || Json.isBlank(replied)
        ? Optional.empty()
        : Optional.of(
            List.of(
                Messages.of("user", Json.valuesText(asked)),
                Messages.of("assistant", Json.valuesText(replied))));
  }

  /**
   * One item can be several messages, since Anthropic puts tools' results inside the user's turn.
   */
  private static Optional<List<ObjectNode>> message(JsonNode item) {
    if (item.isArray() && item.size() == 2 && item.path(1).isTextual()) {
      return role(item.path(0)).map(role -> List.of(Messages.of(role, item.path(1).asText())));
    }
    JsonNode body =
        Stream.of("kwargs", "data")
            .map(item::path)
            .filter(JsonNode::isObject)
            .findFirst()
            .orElse(item);
    JsonNode content = first(body, List.of("content", "text", "value", "message", "parts"));
    if (content.isMissingNode()
        && body.path("tool_calls").isEmpty()
        && !body.has("function_call")) {
      return Optional.empty();
    }
    JsonNode className = item.path("id").path(item.path("id").size() - 1);
    return Stream.concat(
            Stream.of("role", "type", "from", "speaker", "sender").map(item::path),
            Stream.of(className))
        .flatMap(name -> role(name).stream())
        .findFirst()
        .map(role -> translated(role, body, content));
  }

  private static Optional<String> role(JsonNode name) {
    return Optional.ofNullable(
        ROLES.get(name.asText().toLowerCase(Locale.ROOT).replaceFirst("message(chunk)?$", "")));
  }

  private static List<ObjectNode> translated(String role, JsonNode body, JsonNode content) {
    ObjectNode message = Json.object().put("role", role);
    List<ObjectNode> messages = new ArrayList<>();
    ArrayNode parts = Json.array();
    List<JsonNode> calls = new ArrayList<>(body.path("tool_calls").valueStream().toList());
    for (JsonNode part : content.isArray() ? content : Json.array()) {
      switch (part.path("type").asText()) {
        case "tool_use" -> calls.add(part);
        case "tool_result" ->
            messages.add(
                Messages.of("tool", Messages.text(part.path("content")))
                    .put("tool_call_id", part.path("tool_use_id").asText()));
        default -> parts.add(part(part));
      }
    }
    if (content.isArray() && !parts.isEmpty()) {
      message.set("content", parts);
    } else {
      message.put(
          "content", content.isArray() || content.isMissingNode() ? null : Json.text(content));
    }
    calls.forEach(call -> message.withArrayProperty("tool_calls").add(toolCall(call)));
    Stream.of("name", "tool_call_id", "function_call")
        .filter(body::hasNonNull)
        .forEach(key -> message.set(key, body.get(key)));
    if (messages.isEmpty() || !parts.isEmpty()) {
      messages.add(message);
    }
    return messages;
  }

  private static JsonNode part(JsonNode part) {
    JsonNode source = part.path("source");
    if (part.path("type").asText().equals("image") && source.isObject()) {
      return Messages.imagePart(
          source.has("data")
              ? "data:"
                  + source.path("media_type").asText()
                  + ";base64,"
                  + source.path("data").asText()
              : source.path("url").asText());
    }
    if (part.path("image_url").isTextual()) {
      return Messages.imagePart(part.path("image_url").asText());
    }
    JsonNode text = part.isTextual() ? part : part.path("text");
    return text.isTextual() && !part.path("type").asText().equals("text")
        ? Messages.textPart(text.asText())
        : part;
  }

  private static ObjectNode toolCall(JsonNode written) {
    ToolCall call = ToolCall.of(written);
    ObjectNode function =
        Json.object()
            .put("name", call.name())
            .put("arguments", Json.isBlank(call.arguments()) ? "{}" : Json.text(call.arguments()));
    return Json.object()
        .put("id", written.path("id").asText(call.name()))
        .put("type", "function")
        .set("function", function);
  }

  /** The tools, if the list describes some. A list of mere names does not. */
  static Optional<List<ObjectNode>> tools(JsonNode list) {
    return each(
        list,
        tool ->
            tool.has("name") || tool.has("type")
                ? Optional.of(List.of(tool((ObjectNode) tool)))
                : Optional.empty());
  }

  private static ObjectNode tool(ObjectNode tool) {
    if (tool.has("function") || !tool.path("type").asText("function").matches("function|custom")) {
      return tool;
    }
    ObjectNode function = tool.deepCopy().retain("name", "description", "parameters", "strict");
    if (tool.has("input_schema")) {
      function.set("parameters", tool.get("input_schema"));
    }
    return Json.object().put("type", "function").set("function", function);
  }

  static JsonNode toolChoice(JsonNode choice) {
    if (choice.has("name")) {
      return Json.object()
          .put("type", "function")
          .set("function", Json.object().set("name", choice.get("name")));
    }
    return choice.isTextual() || choice.has("function")
        ? choice
        : TextNode.valueOf(choice.path("type").asText().replace("any", "required"));
  }

  private static JsonNode first(JsonNode object, List<String> keys) {
    return object.path(keys.stream().filter(object::hasNonNull).findFirst().orElse(""));
  }
}
