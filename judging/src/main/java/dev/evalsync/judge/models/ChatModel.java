package dev.evalsync.judge.models;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.http.ServerAddress;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.runs.Tokens;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/** A model that answers chat messages. It learns which parameters its server refuses. */
public final class ChatModel {
  private final ChatProtocol protocol;
  private final ModelSettings settings;
  private final ServerAddress address;
  private final Endpoint endpoint;
  private final Set<Quirk> quirks = ConcurrentHashMap.newKeySet();

  /** {@code role} says what the model serves as, such as {@code judge}. */
  public ChatModel(Endpoints endpoints, String role, ModelSettings settings) {
    this.protocol = settings.provider().protocol();
    this.settings = settings;
    this.address = protocol.address(settings);
    this.endpoint = settings.open(endpoints, role, address, this::ping);
  }

  /** The provider and the model, as {@code openai:MODEL}. */
  public String name() {
    return settings.provider().type() + ":" + settings.model();
  }

  /** Differs whenever the URL, the model, a parameter or a plain header does. */
  public String identity() {
    ArrayNode parts =
        Json.array().add(address.url().toString()).add(name()).add(settings.parameters());
    // A gateway may choose the model by a header.
    new TreeMap<>(settings.headers().plain()).forEach((name, value) -> parts.add(name).add(value));
    return Hashes.of(parts);
  }

  /**
   * A completion, with what it took.
   *
   * @param cost known if the model has a price and its server counts tokens
   */
  public record Call(Completion completion, Duration took, Optional<BigDecimal> cost) {}

  /** Asks once, or throws {@link CallFailedException}. */
  public Call complete(ChatRequest chat) {
    Set<Quirk> assumed = new HashSet<>(quirks);
    while (true) {
      ObjectNode request = request(chat, assumed);
      String body = Json.write(request);
      Attempt attempt = endpoint.call(body);
      Optional<Quirk> quirk =
          attempt instanceof Attempt.Failed failed
              ? failed.complaint().flatMap(complaint -> Quirk.behind(complaint, request))
              : Optional.empty();
      if (quirk.isEmpty() || !assumed.add(quirk.get())) {
        Attempt.Answered reply = endpoint.answerOrThrow(body, attempt);
        Completion completion =
            reply.json().has(StreamedReply.JOINED_FROM)
                ? StreamedReply.completion(reply.json())
                : protocol.completion(reply.json());
        // Only quirks that led to an answer are kept, so one odd row can't spoil other requests.
        quirks.addAll(assumed);
        Tokens tokens = completion.tokens();
        return new Call(
            completion,
            reply.took(),
            settings.price().filter(price -> tokens.total() > 0).map(price -> price.of(tokens)));
      }
    }
  }

  private ObjectNode request(ChatRequest chat, Set<Quirk> assumed) {
    ObjectNode request = protocol.request(settings, chat, assumed);
    if (!assumed.contains(Quirk.NO_TEMPERATURE)) {
      chat.temperature().ifPresent(value -> request.put("temperature", value));
    }
    merge(settings.parameters(), request);
    return request;
  }

  /** Lays the configured parameters over the request. A null removes its key. */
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

  /** The ping sets no optional parameter, so that no quirk can make it fail. */
  private String ping() {
    List<ObjectNode> messages = List.of(Messages.of("user", "Reply with OK."));
    return Json.write(request(ChatRequest.of(messages, Json.object()), quirks));
  }
}
