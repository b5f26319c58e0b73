package dev.evalsync.judge.models;

import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The model providers, each named in lower case by {@code type:}. To add one, implement {@link
 * ChatProtocol} and list it here.
 */
public enum Provider {
  OPENAI(new OpenAi(), "https://api.openai.com/v1"),
  ANTHROPIC(new Anthropic(), "https://api.anthropic.com");

  private final ChatProtocol protocol;
  private final URI defaultBaseUrl;

  Provider(ChatProtocol protocol, String defaultBaseUrl) {
    this.protocol = protocol;
    this.defaultBaseUrl = URI.create(defaultBaseUrl);
  }

  public static Optional<Provider> ofType(String type) {
    return Stream.of(values()).filter(provider -> provider.type().equals(type)).findFirst();
  }

  public static List<String> types() {
    return Stream.of(values()).map(Provider::type).toList();
  }

  public String type() {
    return name().toLowerCase(Locale.ROOT);
  }

  public URI defaultBaseUrl() {
    return defaultBaseUrl;
  }

  ChatProtocol protocol() {
    return protocol;
  }
}
