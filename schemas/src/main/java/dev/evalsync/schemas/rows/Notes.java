package dev.evalsync.schemas.rows;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import java.util.Optional;
import java.util.StringJoiner;

/** How notes are read, compared and named. */
public final class Notes {
  private Notes() {}

  /** The text of a note or a criterion; a list gives one item a line. Blank counts as absent. */
  public static Optional<String> text(JsonNode value) {
    if (Json.isBlank(value)) {
      return Optional.empty();
    }
    if (!value.isArray()) {
      return Optional.of(Json.text(value));
    }
    StringJoiner lines = new StringJoiner("\n");
    value.forEach(item -> lines.add(Json.text(item)));
    return Optional.of(lines.toString());
  }

  /** A value as a person would write it: a list's items and a map's entries, one a line. */
  public static String lines(JsonNode value) {
    StringJoiner lines = new StringJoiner("\n");
    if (value.isArray()) {
      value.forEach(item -> lines.add(item.isObject() ? lines(item) : Json.text(item)));
    } else if (value.isObject()) {
      value.forEachEntry(
          (key, item) ->
              lines.add(
                  key
                      + (item.isContainerNode()
                          ? ":\n  " + lines(item).replace("\n", "\n  ")
                          : ": " + Json.text(item))));
    } else {
      lines.add(Json.text(value));
    }
    return lines.toString();
  }

  /** Whether two texts differ at most in line ends and outer white space. */
  public static boolean same(String a, String b) {
    return normal(a).equals(normal(b));
  }

  /** The stamp that names a note, such as {@code sha256:1f481cf1}. */
  public static String hash(String note) {
    return "sha256:" + Hashes.sha256(normal(note)).substring(0, 8);
  }

  private static String normal(String text) {
    return text.replace("\r\n", "\n").replace('\r', '\n').strip();
  }
}
