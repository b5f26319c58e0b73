package dev.evalsync.dashboard.query;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.schemas.InvalidInputException;
import java.util.Base64;

/** Pagination cursors: the last id of a page, encoded where it is not safe in a URL. */
final class Cursors {
  private static final String ENCODED = "~";

  private Cursors() {}

  static String of(String id) {
    return id.matches("[\\w.-]+")
        ? id
        : ENCODED + Base64.getUrlEncoder().withoutPadding().encodeToString(id.getBytes(UTF_8));
  }

  static String id(String cursor) {
    try {
      return cursor.startsWith(ENCODED)
          ? new String(Base64.getUrlDecoder().decode(cursor.substring(1)), UTF_8)
          : cursor;
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException("after must be the value of next from the page before.", e);
    }
  }
}
