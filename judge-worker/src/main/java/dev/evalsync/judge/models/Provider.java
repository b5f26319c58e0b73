package dev.evalsync.judge.models;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.net.URI;
import java.util.Set;

/** A wire format for chat. */
public sealed interface Provider permits OpenAi, Anthropic {
  /** OpenAI's chat completions, which Azure, Ollama, vLLM and OpenRouter speak too. */
  static Provider openAi() {
    return new OpenAi();
  }

  /** Anthropic's messages. */
  static Provider anthropic() {
    return new Anthropic();
  }

  String name();

  URI defaultBaseUrl();

  Address address(ModelSettings settings);

  ObjectNode request(ModelSettings settings, Chat chat, Set<Quirk> quirks);

  Completion completion(JsonNode reply);
}
