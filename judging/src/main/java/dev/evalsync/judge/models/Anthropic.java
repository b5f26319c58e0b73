package dev.evalsync.judge.models;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.http.ServerAddress;
import dev.evalsync.schemas.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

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
    for (JsonNode message : chat.messages()) {
      if (Set.of("system", "developer").contains(message.path("role").asText())) {
        system.add(ChatRequest.textOf(message.path("content")));
      } else {
        messages.add(message);
      }
    }
    if (!system.isEmpty()) {
      request.put("system", String.join("\n\n", system));
    }
    if (chat.schema().isPresent() && !quirks.contains(Quirk.NO_SCHEMA)) {
      ObjectNode format = request.putObject("output_config").putObject("format");
      format.put("type", "json_schema").set("schema", chat.schema().get());
    }
    return request.set("messages", messages);
  }

  @Override
  public Completion completion(JsonNode reply) {
    List<ToolCall> toolCalls = new ArrayList<>();
    for (JsonNode block : reply.path("content")) {
      if (block.path("type").asText().equals("tool_use")) {
        toolCalls.add(ToolCall.of(block));
      }
    }
    long prompt =
        Stream.of("input_tokens", "cache_creation_input_tokens", "cache_read_input_tokens")
            .mapToLong(key -> reply.path("usage").path(key).asLong())
            .sum();
    long tokens = prompt + reply.at("/usage/output_tokens").asLong();
    Completion.Ending ending =
        switch (reply.path("stop_reason").asText()) {
          case "max_tokens", "model_context_window_exceeded" -> Completion.Ending.TRUNCATED;
          case "refusal" -> Completion.Ending.REFUSED;
          default -> Completion.Ending.COMPLETE;
        };
    return new Completion(
        ChatRequest.textOf(reply.path("content")), toolCalls, ending, prompt, tokens);
  }
}
