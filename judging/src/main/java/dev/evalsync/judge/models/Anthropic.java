package dev.evalsync.judge.models;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Anthropic's messages. */
final class Anthropic extends Provider {
  private static final String VERSION = "2023-06-01";
  // The API demands a cap.
  private static final int DEFAULT_CAP = 4_096;

  @Override
  String name() {
    return "anthropic";
  }

  @Override
  public URI defaultBaseUrl() {
    return URI.create("https://api.anthropic.com");
  }

  @Override
  ServerAddress address(ModelSettings settings) {
    Map<String, String> headers = new HashMap<>(Map.of("anthropic-version", VERSION));
    settings.key().ifPresent(key -> headers.put("x-api-key", ServerAddress.headerValue(key)));
    URI base = settings.baseUrl();
    return new ServerAddress(
        ServerAddress.join(base, base.getPath().matches(".*/v1/*") ? "/messages" : "/v1/messages"),
        headers,
        settings.key().stream().toList());
  }

  @Override
  ObjectNode request(ModelSettings settings, ChatRequest chat, Set<Quirk> quirks) {
    ObjectNode request =
        Json.object()
            .put("model", settings.model())
            .put("max_tokens", chat.maxTokens().orElse(DEFAULT_CAP));
    List<String> system = new ArrayList<>();
    ArrayNode messages = Json.array();
    for (JsonNode message : chat.messages()) {
      if (Set.of("system", "developer").contains(message.path("role").asText())) {
        system.add(OpenAi.text(message.path("content")));
      } else {
        messages.add(message);
      }
    }
    if (!system.isEmpty()) {
      request.put("system", String.join("\n\n", system));
    }
    if (chat.schema().isPresent() && !quirks.contains(Quirk.NO_SCHEMA)) {
      request
          .putObject("output_config")
          .putObject("format")
          .put("type", "json_schema")
          .set("schema", chat.schema().get());
    }
    return request.set("messages", messages);
  }

  @Override
  Completion completion(JsonNode reply) {
    List<ToolCall> toolCalls = new ArrayList<>();
    for (JsonNode block : reply.path("content")) {
      if (block.path("type").asText().equals("tool_use")) {
        toolCalls.add(ToolCall.of(block));
      }
    }
    long tokens =
        Stream.of(
                "input_tokens",
                "output_tokens",
                "cache_creation_input_tokens",
                "cache_read_input_tokens")
            .mapToLong(key -> reply.path("usage").path(key).asLong())
            .sum();
    Completion.Ending ending =
        switch (reply.path("stop_reason").asText()) {
          case "max_tokens", "model_context_window_exceeded" -> Completion.Ending.TRUNCATED;
          case "refusal" -> Completion.Ending.REFUSED;
          default -> Completion.Ending.COMPLETE;
        };
    return new Completion(OpenAi.text(reply.path("content")), toolCalls, ending, tokens);
  }
}
