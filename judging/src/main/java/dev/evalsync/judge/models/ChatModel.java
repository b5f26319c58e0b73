package dev.evalsync.judge.models;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** A model that answers chat messages. It learns which parameters its server refuses. */
public final class ChatModel {
  private static final int PING_TOKENS = 16;

  private final Provider provider;
  private final ModelSettings settings;
  private final ServerAddress address;
  private final Endpoint endpoint;
  private final Set<Quirk> quirks = ConcurrentHashMap.newKeySet();

  /** {@code role} says what the model serves as, such as {@code judge}. */
  public ChatModel(Endpoints servers, String role, Provider provider, ModelSettings settings) {
    this.provider = provider;
    this.settings = settings;
    this.address = provider.address(settings);
    this.endpoint =
        servers.endpoint(role, address, Endpoint.Kind.MODEL, settings.policy(), this::ping);
  }

  /** The provider and the model, such as {@code openai:gpt-5}. */
  public String name() {
    return provider.name() + ":" + settings.model();
  }

  /** Differs whenever the endpoint, the model or a parameter does. */
  public String identity() {
    return Hashes.of(
        Json.array().add(address.url().toString()).add(name()).add(settings.parameters()));
  }

  /** Asks once, or throws {@link CallFailedException}. */
  public Completion complete(ChatRequest chat) {
    Set<Quirk> assumed = new HashSet<>(quirks);
    while (true) {
      ObjectNode request = request(chat, assumed);
      Reply reply = endpoint.exchange(Json.write(request));
      boolean invalid = (reply.status() == 400 || reply.status() == 422) && !reply.quotaIsSpent();
      Optional<Quirk> quirk = invalid ? Quirk.behind(reply.body(), request) : Optional.empty();
      if (quirk.isEmpty() || !assumed.add(quirk.get())) {
        Completion completion = provider.completion(endpoint.accept(reply).json());
        // Only what led to an answer is remembered, so one odd row can't spoil the others'
        // requests.
        quirks.addAll(assumed);
        return completion;
      }
    }
  }

  private ObjectNode request(ChatRequest chat, Set<Quirk> assumed) {
    ObjectNode request = provider.request(settings, chat, assumed);
    if (!assumed.contains(Quirk.NO_TEMPERATURE)) {
      chat.temperature().ifPresent(value -> request.put("temperature", value));
    }
    merge(settings.parameters(), request);
    return request;
  }

  /** A null takes a key out. */
  private static void merge(JsonNode own, ObjectNode request) {
    for (Map.Entry<String, JsonNode> entry : own.properties()) {
      if (entry.getValue().isNull()) {
        request.remove(entry.getKey());
      } else if (entry.getValue().isObject()
          && request.get(entry.getKey()) instanceof ObjectNode inner) {
        ObjectNode copy = inner.deepCopy();
        merge(entry.getValue(), copy);
        request.set(entry.getKey(), copy);
      } else {
        request.set(entry.getKey(), entry.getValue());
      }
    }
  }

  private String ping() {
    ArrayNode messages = Json.array().add(ChatRequest.message("user", "Reply with OK."));
    return Json.write(
        request(
            new ChatRequest(
                messages, Optional.empty(), OptionalInt.of(PING_TOKENS), OptionalDouble.empty()),
            quirks));
  }
}
