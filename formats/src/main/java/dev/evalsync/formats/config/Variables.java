package dev.evalsync.formats.config;

import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import java.net.URI;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Reads the environment variables that a vendor's own clients use. */
public record Variables(Function<String, Secret> secrets) {
  /** The first of these that is set. */
  public Optional<Secret> first(String... names) {
    return Stream.of(names).map(secrets).filter(Secret::isSet).findFirst();
  }

  /** The first of these that is set. If none is, the first one, which fails when it is revealed. */
  public Secret secret(String... names) {
    return first(names).orElseGet(() -> secrets.apply(names[0]));
  }

  public Optional<URI> url(String... names) {
    return first(names).map(Variables::url);
  }

  private static URI url(Secret variable) {
    return WebUrl.parse(variable.reveal())
        .orElseThrow(() -> new InvalidInputException(variable + " " + WebUrl.RULE));
  }
}
