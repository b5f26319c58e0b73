package dev.evalsync.catalog.site;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;

/** The files of the built-in theme. */
final class Theme {
  /** Before a name, this asks for the built-in template even if the user has one of that name. */
  static final String PREFIX = "builtin/";

  static final List<String> ASSETS = List.of("evalsync.css", "evalsync.js", "evalsync.svg");

  private Theme() {}

  static Optional<String> template(String name) {
    return file(name.replace(PREFIX, "").replace("..", "") + ".html");
  }

  static Optional<String> file(String name) {
    try (InputStream in = Theme.class.getResourceAsStream("theme/" + name)) {
      return in == null ? Optional.empty() : Optional.of(new String(in.readAllBytes(), UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
