package dev.evalsync.app.config;

import dev.evalsync.judge.models.CallPolicy;
import dev.evalsync.judge.models.ChatModel;
import dev.evalsync.judge.models.OpenAiChat;
import dev.evalsync.schemas.Secret;
import java.net.URI;
import java.net.http.HttpClient;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;

/** The keys that name a model server, under {@code judge:} or {@code target:}. */
record ModelConfig(URI baseUrl, String model, Optional<Secret> key, CallPolicy policy) {
  private static final List<String> KEYS =
      List.of(
          "type", "base_url", "model", "api_key_env", "timeout", "attempts", "requests_per_minute");

  static ModelConfig read(Section section, String... otherKeys) {
    section.allow(Stream.concat(KEYS.stream(), Stream.of(otherKeys)).toArray(String[]::new));
    CallPolicy usual = CallPolicy.DEFAULT;
    CallPolicy policy =
        new CallPolicy(
            section.duration("timeout").orElse(usual.timeout()),
            section.whole("attempts", 1, 20).orElse(usual.attempts()),
            usual.firstDelay(),
            section
                .whole("requests_per_minute", 1, 1_000_000)
                .map(OptionalInt::of)
                .orElse(usual.requestsPerMinute()));
    return new ModelConfig(
        section.url("base_url").orElse(URI.create("https://api.openai.com/v1")),
        section.required("model"),
        section.secret("api_key_env"),
        policy);
  }

  ChatModel open(HttpClient http) {
    return new OpenAiChat(http, baseUrl, model, key, policy);
  }
}
