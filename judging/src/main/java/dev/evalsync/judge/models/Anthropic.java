package dev.evalsync.judge.models;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.http.ServerAddress;
import dev.evalsync.schemas.DataUrls;
import dev.evalsync.schemas.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Anthropic's messages. */
final class Anthropic implements ChatProtocol {
  private static final String VERSION = "2023-06-01";
  // The API demands max_tokens in every request.
  private static final int DEFAULT_CAP = 4_096;

  @Override
  public ServerAddress address(ModelSettings settings) {
    String route = settings.baseUrl().getPath().matches(".*/v1/*") ? "/messages" : "/v1/messages";
    ServerAddress plain = settings.at(route).withHeader("anthropic-version", VERSION);
    return settings.key().map(key -> plain.withSecretHeader("x-api-key", "", key)).orElse(plain);
  }

  @Override
  public ObjectNode request(ModelSettings settings, ChatRequest chat, Set<Quirk> quirks) {
    int cap = chat.maxTokens().orElse(DEFAULT_CAP);
    ObjectNode request = Json.object().put("model", settings.model()).put("max_tokens", cap);
    List<String> system = new ArrayList<>();
    ArrayNode messages = Json.array();
    for (ObjectNode message : chat.messages()) {
      if (Messages.isSystem(message)) {
        system.add(Messages.text(message.path("content")));
      } else {
        append(message, messages);
      }
    }
    translateTools(chat.tools(), request);
    if (!system.isEmpty()) {
      request.put("system", String.join("\n\n", system));
    }
    if (chat.schema().isPresent() && !quirks.contains(Quirk.NO_SCHEMA)) {
      ObjectNode format = request.putObject("output_config").putObject("format");
      format.put("type", "json_schema").set("schema", chat.schema().get());
    }
    return request.set("messages", messages);
  }

  /**
   * A tool's result is a block of the user's turn here, and the results of one turn stand together.
   */
  private static void append(ObjectNode message, ArrayNode messages) {
    JsonNode content = message.path("content");
    if (Messages.role(message).equals("tool")) {
      JsonNode last = messages.path(messages.size() - 1).path("content");
      ArrayNode results =
          last.at("/0/type").asText().equals("tool_result")
              ? (ArrayNode) last
              : messages.addObject().put("role", "user").putArray("content");
      results
          .addObject()
          .put("type", "tool_result")
          .put("tool_use_id", message.path("tool_call_id").asText())
          .set(
              "content",
              content.isArray() ? blocks(message) : TextNode.valueOf(Json.text(content)));
    } else {
      boolean plain = content.isTextual() && message.path("tool_calls").isEmpty();
      messages
          .addObject()
          .put("role", Messages.role(message))
          .set("content", plain ? content : blocks(message));
    }
  }

  private static ArrayNode blocks(ObjectNode message) {
    ArrayNode blocks = Json.array();
    JsonNode content = message.path("content");
    if (content.isArray()) {
      content.forEach(
          part ->
              blocks.add(part.has("image_url") ? image(part.at("/image_url/url").asText()) : part));
    } else if (!Json.isBlank(content)) {
      blocks.add(Messages.textPart(Json.text(content)));
    }
    for (JsonNode written : message.path("tool_calls")) {
      ToolCall call = ToolCall.of(written);
      blocks
          .addObject()
          .put("type", "tool_use")
          .put("id", written.path("id").asText())
          .put("name", call.name())
          .set("input", call.arguments().isObject() ? call.arguments() : Json.object());
    }
    return blocks;
  }

  private static ObjectNode image(String url) {
    ObjectNode source =
        DataUrls.parse(url)
            .map(
                file ->
                    Json.object()
                        .put("type", "base64")
                        .put("media_type", file.mediaType())
                        .put("data", file.base64()))
            .orElseGet(() -> Json.object().put("type", "url").put("url", url));
    return Json.object().put("type", "image").set("source", source);
  }

  private static void translateTools(ObjectNode offered, ObjectNode request) {
    for (JsonNode tool : offered.path("tools")) {
      if (tool.path("function") instanceof ObjectNode function) {
        ObjectNode own = function.deepCopy().retain("name", "description");
        own.set(
            "input_schema",
            function.has("parameters")
                ? function.get("parameters")
                : Json.object().put("type", "object"));
        request.withArrayProperty("tools").add(own);
      } else {
        request.withArrayProperty("tools").add(tool);
      }
    }
    JsonNode choice = offered.path("tool_choice");
    if (choice.isTextual()) {
      request.putObject("tool_choice").put("type", choice.asText().replace("required", "any"));
    } else if (choice.isObject()) {
      request.putObject("tool_choice").put("type", "tool").set("name", choice.at("/function/name"));
    }
  }

  @Override
  public Completion completion(JsonNode reply) {
    List<ToolCall> toolCalls = new ArrayList<>();
    for (JsonNode block : reply.path("content")) {
      if (block.path("type").asText().equals("tool_use")) {
        toolCalls.add(ToolCall.of(block));
      }
    }
    return new Completion(
        Messages.text(reply.path("content")),
        Messages.thinking(reply),
        toolCalls,
        Completion.Ending.of(reply.path("stop_reason").asText()),
        Completion.tokensIn(reply.path("usage")));
  }
}
