package dev.evalsync.judge.models;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.net.URI;
import java.util.Set;

/** A wire format for chat. */
public abstract sealed class Provider permits OpenAi, Anthropic {
  Provider() {}

  /** OpenAI's chat completions, which Azure, Ollama, vLLM and OpenRouter speak too. */
  public static Provider openAi() {
    return new OpenAi();
  }

  /** Anthropic's messages. */
  public static Provider anthropic() {
    return new Anthropic();
  }

  abstract String name();

  public abstract URI defaultBaseUrl();

  abstract ServerAddress address(ModelSettings settings);

  abstract ObjectNode request(ModelSettings settings, ChatRequest chat, Set<Quirk> quirks);

  abstract Completion completion(JsonNode reply);
}
