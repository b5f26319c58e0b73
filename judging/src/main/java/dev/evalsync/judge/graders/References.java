package dev.evalsync.judge.graders;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The right answers that a row gives. */
public final class References {
  private References() {}

  /** The references, of which any one is right: {@code outputs.expected}, or the other outputs. */
  public static List<JsonNode> of(Example row) {
    ObjectNode reference = row.reference();
    JsonNode expected = reference.path(Example.EXPECTED);
    if (Json.isBlank(expected)) {
      List<JsonNode> given = reference.valueStream().filter(value -> !Json.isBlank(value)).toList();
      expected = given.size() == 1 ? given.get(0) : reference;
    }
    return (expected.isArray() ? expected.valueStream() : Stream.of(expected))
        .filter(value -> !Json.isBlank(value))
        .toList();
  }

  static List<String> texts(Example row) {
    return of(row).stream().map(Json::text).toList();
  }

  static String shown(String text) {
    return '"' + Texts.shorten(text, 100) + '"';
  }

  /** Quotes the first three references, for the reason of a result. */
  static String shown(List<String> texts) {
    String more = texts.size() > 3 ? " or " + Texts.count(texts.size() - 3L, "other") : "";
    return texts.stream().limit(3).map(References::shown).collect(Collectors.joining(" or "))
        + more;
  }
}
