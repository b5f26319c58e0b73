package dev.evalsync.judge.models;

import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.Texts;
import java.net.URI;
import java.util.List;
import java.util.Map;

/**
 * Where requests go, and how they prove themselves.
 *
 * @param secrets those in the headers; a server's error that repeats one is cleaned
 */
public record ServerAddress(URI url, Map<String, String> headers, List<Secret> secrets) {

  /** A secret as a header's value. The client's own refusal of a bad one would print it. */
  public static String headerValue(Secret secret) {
    String value = secret.reveal();
    if (!isHeaderValue(value)) {
      throw new InvalidInputException(
          "The environment variable "
              + secret.variable()
              + " holds a line break or another character that can't be sent in a header.");
    }
    return value;
  }

  public static boolean isHeaderValue(String value) {
    return value.chars().allMatch(c -> c >= ' ' && c <= '~');
  }

  /**
   * {@code base} with {@code route} at the end of its path, unless it is there; its query stays.
   */
  static URI join(URI base, String route) {
    String path = base.getRawPath().replaceFirst("/+$", "");
    return URI.create(
        base.getScheme()
            + "://"
            + base.getRawAuthority()
            + (path.endsWith(route) ? path : path + route)
            + (base.getRawQuery() == null ? "" : "?" + base.getRawQuery()));
  }

  /** Text from the server, made fit for a message. */
  String quote(String text) {
    String clean = text;
    for (Secret secret : secrets) {
      clean = secret.redact(clean);
    }
    return Texts.shorten(Texts.oneLine(Texts.shorten(clean, 2_000)), 300);
  }

  /** The URL without the parts that may hold a key. */
  @Override
  public String toString() {
    return url.getScheme()
        + "://"
        + url.getHost()
        + (url.getPort() < 0 ? "" : ":" + url.getPort())
        + url.getPath();
  }
}
