package dev.evalsync.judge.models;

import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The model providers, each named in lower case by {@code type:}. To add one, implement {@link
 * ChatProtocol} and list it here.
 */
public enum Provider {
  OPENAI(OpenAi::new),
  ANTHROPIC(Anthropic::new);

  @SuppressWarnings("ImmutableEnumChecker") // A constructor reference has no state.
  private final Supplier<ChatProtocol> protocol;

  Provider(Supplier<ChatProtocol> protocol) {
    this.protocol = protocol;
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
    return protocol().defaultBaseUrl();
  }

  ChatProtocol protocol() {
    return protocol.get();
  }
}
