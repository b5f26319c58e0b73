package dev.evalsync.service.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Caller;
import io.javalin.http.Context;
import java.net.URLDecoder;
import java.util.Optional;

/**
 * Finds the name of whoever sent a request. {@code userHeader} is the one that a sign-in proxy
 * sets.
 */
record CallerNames(Optional<String> userHeader) {
  /** The pages' script sets it. */
  private static final String COOKIE = "evalsync_name";

  Caller of(Context request, boolean mayWrite) {
    Optional<String> name =
        userHeader.isPresent()
            ? header(request, userHeader.get())
            : header(request, "X-Evalsync-Author").or(() -> cookie(request));
    return new Caller(
        name.map(text -> Texts.shorten(Texts.oneLine(text), 200)).orElse(null),
        userHeader.isPresent(),
        mayWrite);
  }

  /** The server reads a header as Latin-1, and most clients write UTF-8. */
  private static Optional<String> header(Context request, String name) {
    return Optional.ofNullable(request.header(name))
        .filter(text -> !text.isBlank())
        .map(
            text -> {
              String decoded = new String(text.getBytes(ISO_8859_1), UTF_8);
              return decoded.contains("\uFFFD") ? text : decoded;
            });
  }

  private static Optional<String> cookie(Context request) {
    try {
      return Optional.ofNullable(request.cookie(COOKIE))
          .map(text -> URLDecoder.decode(text, UTF_8))
          .filter(text -> !text.isBlank());
    } catch (IllegalArgumentException notOurs) {
      return Optional.empty();
    }
  }
}
