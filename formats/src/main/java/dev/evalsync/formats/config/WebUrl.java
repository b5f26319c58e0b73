package dev.evalsync.formats.config;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.Optional;

/** Parses a setting that is a web address. */
final class WebUrl {
  static final String RULE = "must be a URL that begins with http:// or https://.";

  private WebUrl() {}

  static Optional<URI> parse(String text) {
    try {
      URI url = new URI(text);
      boolean web = "http".equals(url.getScheme()) || "https".equals(url.getScheme());
      return web && url.getHost() != null ? Optional.of(url) : Optional.empty();
    } catch (URISyntaxException e) {
      return Optional.empty();
    }
  }
}
