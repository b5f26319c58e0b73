package dev.evalsync.config;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.config.Section;
import dev.evalsync.http.ServerAddress;
import dev.evalsync.judge.models.CallPolicy;
import dev.evalsync.judge.models.ExtraHeaders;
import dev.evalsync.judge.models.ModelSettings;
import dev.evalsync.judge.models.Price;
import dev.evalsync.judge.models.Provider;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.json.Json;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Reads the keys that name a server, under {@code judge:}, {@code target:} or {@code embeddings:}.
 */
final class ModelConfig {
  static final List<String> POLICY_KEYS = List.of("timeout", "attempts", "requests_per_minute");
  static final List<String> HEADER_KEYS = List.of("headers", "headers_env");
  private static final List<String> KEYS =
      List.of("type", "base_url", "model", "api_key_env", "parameters", "price");
  private static final Set<String> OPENAI_SERVERS = Set.of("azure", "ollama", "openrouter", "vllm");

  static final Pattern PREFIXED_VARIABLE = Pattern.compile("([ -#%-~]{0,40})\\$\\{(\\w+)}");

  private ModelConfig() {}

  /** Reads {@code type}, which must be one of the choices. */
  @SafeVarargs
  static String type(Section section, List<String>... choices) {
    String type = section.text("type").orElse("");
    if (OPENAI_SERVERS.contains(type) && Provider.ofType(type).isEmpty()) {
      throw section.error("type", "must be openai for this server, with its address as base_url.");
    }
    return section.type(Stream.of(choices).flatMap(List::stream).toArray(String[]::new));
  }

  /** Reads a section whose {@code type} is a provider's. It may also have {@code otherKeys}. */
  static ModelSettings read(Section section, String... otherKeys) {
    allow(section, otherKeys);
    Provider provider = Provider.ofType(type(section, Provider.types())).orElseThrow();
    ObjectNode parameters = Json.object();
    Section given = section.section("parameters");
    given.keys().forEach(key -> parameters.set(key, given.raw(key)));

    return new ModelSettings(
        provider,
        section.url("base_url").orElse(provider.defaultBaseUrl()),
        section.required("model"),
        section.secret("api_key_env"),
        headers(section),
        parameters,
        policy(section),
        price(section));
  }

  private static Optional<Price> price(Section model) {
    Section price = model.section("price").allow("input", "output");
    Function<String, BigDecimal> amount =
        key -> BigDecimal.valueOf(price.number(key).orElseThrow(() -> price.missing(key)));
    return model.has("price")
        ? Optional.of(new Price(amount.apply("input"), amount.apply("output")))
        : Optional.empty();
  }

  static void allow(Section section, String... otherKeys) {
    section.allowAll(KEYS, POLICY_KEYS, HEADER_KEYS, List.of(otherKeys));
  }

  static CallPolicy policy(Section section) {
    return CallPolicy.of(
        timeout(section),
        section.whole("attempts", 1, 20).orElse(CallPolicy.DEFAULT.attempts()),
        section.whole("requests_per_minute", 1, 1_000_000));
  }

  static Duration timeout(Section section) {
    Duration timeout = section.duration("timeout").orElse(CallPolicy.DEFAULT.timeout());
    if (timeout.compareTo(Duration.ofDays(1)) > 0) {
      throw section.error("timeout", "must be at most 1d.");
    }
    return timeout;
  }

  static ExtraHeaders headers(Section section) {
    Section plain = section.section("headers");
    for (String name : headerNames(plain)) {
      if (name.matches("(?i)authorization|cookie|.*api-?key")) {
        throw plain.error(
            name, "is a secret. Name an environment variable for it under headers_env.");
      }
      if (!ServerAddress.isHeaderValue(plain.required(name))) {
        throw plain.error(name, "must be one line of ASCII text.");
      }
    }
    Section named = section.section("headers_env");
    Map<String, Secret> secret = new HashMap<>();
    Map<String, String> prefixes = new HashMap<>();
    for (String name : headerNames(named)) {
      Matcher prefixed = PREFIXED_VARIABLE.matcher(named.required(name));
      if (prefixed.matches()) {
        prefixes.put(name, prefixed.group(1));
      }
      secret.put(
          name,
          (prefixed.matches() ? named.withKeys(Json.object().put(name, prefixed.group(2))) : named)
              .requiredSecret(name));
    }
    return new ExtraHeaders(plain.asTexts(), secret, prefixes);
  }

  private static List<String> headerNames(Section headers) {
    for (String name : headers.keys()) {
      if (!name.matches("[\\w-]+")
          || name.matches("(?i)host|connection|content-length|expect|upgrade|transfer-encoding")) {
        throw headers.error(name, "is not a header that can be set.");
      }
    }
    return headers.keys();
  }
}
