package dev.evalsync.judge.models;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.Json;
import dev.evalsync.schemas.Secret;
import java.net.URI;
import java.net.http.HttpClient;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** OpenAI's chat completions, which most other servers speak too. */
public final class OpenAiChat implements ChatModel {
  private final Endpoint endpoint;
  private final String model;

  public OpenAiChat(
      HttpClient http, URI baseUrl, String model, Optional<Secret> key, CallPolicy policy) {
    URI url = URI.create(baseUrl.toString().replaceFirst("/+$", "") + "/chat/completions");
    Map<String, String> headers =
        key.map(secret -> Map.of("Authorization", "Bearer " + secret.reveal())).orElse(Map.of());
    this.endpoint = new Endpoint(http, url, headers, key.stream().toList(), policy);
    this.model = model;
  }

  @Override
  public String name() {
    return "openai:" + model;
  }

  @Override
  public Completion complete(ArrayNode messages, Optional<ObjectNode> schema) {
    ObjectNode request = Json.object().put("model", model).set("messages", messages);
    schema.ifPresent(
        shape ->
            request
                .putObject("response_format")
                .put("type", "json_schema")
                .putObject("json_schema")
                .put("name", "verdict")
                .put("strict", true)
                .set("schema", shape));
    JsonNode reply;
    try {
      reply = Json.parse(endpoint.post(Json.write(request)));
    } catch (JsonProcessingException e) {
      throw CallFailedException.ofRow(
          "unreadable", "The server's reply is not JSON. Check base_url.");
    }
    JsonNode message = reply.path("choices").path(0).path("message");
    List<ToolCall> toolCalls = new ArrayList<>();
    for (JsonNode call : message.path("tool_calls")) {
      toolCalls.add(
          new ToolCall(
              call.path("function").path("name").asText(),
              call.path("function").path("arguments")));
    }
    String text = Json.text(message.path("content"));
    if (text.isBlank() && toolCalls.isEmpty()) {
      throw CallFailedException.ofRow("empty", "The model's reply has no text.");
    }
    return new Completion(text, toolCalls, reply.path("usage").path("total_tokens").asLong());
  }
}
