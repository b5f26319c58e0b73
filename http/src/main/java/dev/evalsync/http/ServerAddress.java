package dev.evalsync.http;

import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import java.net.URI;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * A server's URL, and the headers that every request to it carries.
 *
 * @param headers by their names, in which case does not count
 * @param secrets the secrets in those headers, which are removed from any message
 */
public record ServerAddress(URI url, Map<String, String> headers, List<Secret> secrets) {
  public ServerAddress {
    Map<String, String> anyCase = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    anyCase.putAll(headers);
    headers = Collections.unmodifiableMap(anyCase);
  }

  /** An address with no headers. */
  public static ServerAddress of(URI url) {
    return new ServerAddress(url, Map.of(), List.of());
  }

  /** Adds a header, in place of any other of that name. */
  public ServerAddress withHeader(String name, String value) {
    Map<String, String> all = new LinkedHashMap<>(headers);
    all.put(name, value);
    return new ServerAddress(url, all, secrets);
  }

  /** Adds a header that holds a secret after a prefix such as {@code "Bearer "}. */
  public ServerAddress withSecretHeader(String name, String prefix, Secret secret) {
    // OkHttp's own refusal of a bad value would print it.
    if (!isHeaderValue(secret.reveal())) {
      throw new InvalidInputException(
          "The environment variable %s holds a line break or another character that can't be sent in a header."
              .formatted(secret.variable()));
    }
    List<Secret> all = Stream.concat(secrets.stream(), Stream.of(secret)).toList();
    return new ServerAddress(url, headers, all).withHeader(name, prefix + secret.reveal());
  }

  public static boolean isHeaderValue(String value) {
    return value.chars().allMatch(c -> c >= ' ' && c <= '~');
  }

  /** Removes the secrets from a server's text, which may repeat a token without its "Bearer". */
  String redact(String text) {
    String clean = text;
    for (Secret secret : secrets) {
      String token = secret.reveal().replaceFirst("^\\w+ +", "");
      clean = clean.replace(token, secret.toString());
    }
    return clean;
  }

  /** The URL without the parts that may hold a key. */
  @Override
  public String toString() {
    String port = url.getPort() < 0 ? "" : ":" + url.getPort();
    return url.getScheme() + "://" + url.getHost() + port + url.getPath();
  }
}
