package dev.evalsync.judge.models;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.http.ServerAddress;
import dev.evalsync.schemas.json.Json;
import java.net.URI;
import java.util.List;
import java.util.Set;

/** OpenAI's chat completions, which Azure, Ollama, vLLM and OpenRouter speak too. */
final class OpenAi implements ChatProtocol {

  @Override
  public ServerAddress address(ModelSettings settings) {
    return address(settings, "/chat/completions");
  }

  static ServerAddress address(ModelSettings settings, String route) {
    URI base = settings.baseUrl();
    boolean azure =
        base.getHost().endsWith(".azure.com")
            || base.getPath().contains("/openai/deployments/")
            || String.valueOf(base.getQuery()).contains("api-version=");
    ServerAddress address = settings.at(route);
    if (settings.key().isEmpty() || settings.headers().hasAuthorization()) {
      return address;
    }
    return azure
        ? address.withSecretHeader("api-key", "", settings.key().get())
        : address.withSecretHeader("Authorization", "Bearer ", settings.key().get());
  }

  @Override
  public ObjectNode request(ModelSettings settings, ChatRequest chat, Set<Quirk> quirks) {
    ObjectNode request =
        Json.object()
            .put("model", settings.model())
            .set("messages", Json.array().addAll(chat.messages()));
    request.setAll(chat.tools());
    // Ollama silently ignores the newer name, so only OpenAI itself gets that one first.
    boolean newerName =
        settings.baseUrl().getHost().equals("api.openai.com") != quirks.contains(Quirk.OTHER_CAP);
    chat.maxTokens()
        .ifPresent(cap -> request.put(newerName ? "max_completion_tokens" : "max_tokens", cap));
    if (chat.schema().isPresent() && !quirks.contains(Quirk.NO_JSON_MODE)) {
      ObjectNode format = request.putObject("response_format");
      if (quirks.contains(Quirk.NO_SCHEMA)) {
        format.put("type", "json_object");
      } else {
        ObjectNode named = format.put("type", "json_schema").putObject("json_schema");
        named.put("name", "verdict").put("strict", true).set("schema", chat.schema().get());
      }
    }
    return request;
  }

  @Override
  public Completion completion(JsonNode reply) {
    JsonNode choice = reply.path("choices").path(0);
    JsonNode message = choice.path("message");
    List<ToolCall> toolCalls = message.path("tool_calls").valueStream().map(ToolCall::of).toList();
    String refusal = Json.text(message.path("refusal"));
    return new Completion(
        refusal.isBlank() ? Messages.text(message.path("content")) : refusal,
        Messages.thinking(message),
        toolCalls,
        refusal.isBlank()
            ? Completion.Ending.of(choice.path("finish_reason").asText())
            : Completion.Ending.REFUSED,
        Completion.tokensIn(reply.path("usage")));
  }
}
