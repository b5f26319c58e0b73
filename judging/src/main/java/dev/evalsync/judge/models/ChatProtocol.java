package dev.evalsync.judge.models;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.http.ServerAddress;
import java.util.Set;

/** A provider's wire format for chat. */
interface ChatProtocol {

  /** The URL for chat, with the key and any headers that the provider demands. */
  ServerAddress address(ModelSettings settings);

  /** The request's body, without what the server's {@code quirks} rule out. */
  ObjectNode request(ModelSettings settings, ChatRequest chat, Set<Quirk> quirks);

  Completion completion(JsonNode reply);
}
