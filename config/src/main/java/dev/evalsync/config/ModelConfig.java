package dev.evalsync.config;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.config.Section;
import dev.evalsync.judge.models.CallPolicy;
import dev.evalsync.judge.models.ChatModel;
import dev.evalsync.judge.models.Endpoints;
import dev.evalsync.judge.models.ModelSettings;
import dev.evalsync.judge.models.Provider;
import dev.evalsync.schemas.json.Json;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The keys that name a model server, under {@code judge:}, {@code target:} or {@code embeddings:}.
 */
record ModelConfig(Provider provider, ModelSettings settings) {
  private static final Set<String> OPENAI_SERVERS = Set.of("azure", "ollama", "openrouter", "vllm");

  static final List<String> POLICY_KEYS = List.of("timeout", "attempts", "requests_per_minute");
  private static final List<String> KEYS =
      List.of("type", "base_url", "model", "api_key_env", "parameters");

  static ModelConfig read(Section section, String... otherKeys) {
    section.allow(keys(otherKeys));
    Provider provider =
        section.text("type").filter("anthropic"::equals).isPresent()
            ? Provider.anthropic()
            : Provider.openAi();
    ObjectNode parameters = Json.object();
    Section given = section.section("parameters");
    given.keys().forEach(key -> parameters.set(key, given.raw(key)));
    if (parameters.path("stream").asBoolean()) {
      throw given.error("stream", "is not supported: replies are read whole.");
    }
    return new ModelConfig(
        provider,
        new ModelSettings(
            section.url("base_url").orElse(provider.defaultBaseUrl()),
            section.required("model"),
            section.secret("api_key_env"),
            parameters,
            policy(section)));
  }

  static String[] keys(String... others) {
    return Stream.of(KEYS, POLICY_KEYS, List.of(others))
        .flatMap(List::stream)
        .toArray(String[]::new);
  }

  static CallPolicy policy(Section section) {
    CallPolicy usual = CallPolicy.DEFAULT;
    return new CallPolicy(
        timeout(section),
        section.whole("attempts", 1, 20).orElse(usual.attempts()),
        usual.firstDelay(),
        section
            .whole("requests_per_minute", 1, 1_000_000)
            .map(OptionalInt::of)
            .orElse(usual.requestsPerMinute()));
  }

  static Duration timeout(Section section) {
    Duration timeout = section.duration("timeout").orElse(CallPolicy.DEFAULT.timeout());
    if (timeout.compareTo(Duration.ofDays(1)) > 0) {
      throw section.error("timeout", "must be at most 1d.");
    }
    return timeout;
  }

  ChatModel open(Endpoints servers, String role) {
    return new ChatModel(servers, role, provider, settings);
  }

  /** A section's {@code type}. Naming a server that speaks OpenAI's API gets its own advice. */
  static String type(Section section, String... choices) {
    if (section.text("type").filter(OPENAI_SERVERS::contains).isPresent()) {
      throw section.error("type", "must be openai for this server, with its address as base_url.");
    }
    return section.type(choices);
  }
}
