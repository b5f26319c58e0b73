package dev.evalsync.judge.targets;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.judge.graders.References;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.HashSet;
import java.util.Set;

/**
 * Whether a row wants JSON as its answer. This decides only how a reply is read, and never reaches
 * the target.
 *
 * @param keys those of the objects that the row gives as its reference
 * @param anyJson whether a check of the row demands JSON
 */
public record AnswerShape(Set<String> keys, boolean anyJson) {
  public static final AnswerShape TEXT = new AnswerShape(Set.of(), false);

  public static AnswerShape of(Example row) {
    Set<String> keys = new HashSet<>();
    for (JsonNode reference : References.of(row)) {
      JsonNode value =
          reference.asText().startsWith("{") ? Json.parseOrMissing(reference.asText()) : reference;
      value.fieldNames().forEachRemaining(keys::add);
    }
    boolean anyJson =
        row.metadata()
            .path("checks")
            .valueStream()
            .anyMatch(
                check ->
                    check.path("type").asText().equals("json_schema")
                        && !check.path("not").asBoolean());
    return new AnswerShape(keys, anyJson);
  }

  /** Whether this JSON is itself the answer, and not a wrapper around one. */
  boolean takesWhole(JsonNode json) {
    return anyJson || keys.stream().anyMatch(key -> json.has(key) || json.path(0).has(key));
  }
}
