package dev.evalsync.catalog.model;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * One piece of an example, as a person reads it.
 *
 * @param label such as a chat message's role; empty for the only piece of its kind
 */
public record Passage(String label, String text) {
  private static final List<String> QUESTIONS =
      List.of("question", "query", "user", "input", "prompt");

  /** The pieces of a row's inputs or reference. */
  public static List<Passage> of(ObjectNode part) {
    List<Passage> passages = new ArrayList<>();
    for (Map.Entry<String, JsonNode> field : part.properties()) {
      boolean alone =
          part.size() == 1 && List.of("input", Example.EXPECTED).contains(field.getKey());
      JsonNode value = field.getValue();
      for (JsonNode item : value.isArray() ? value : List.of(value)) {
        if (item.path("role").isTextual() && item.path("content").isTextual()) {
          passages.add(new Passage(item.path("role").asText(), item.path("content").asText()));
        } else if (!Json.isBlank(item)) {
          passages.add(new Passage(alone ? "" : field.getKey(), Json.text(item)));
        }
      }
    }
    return passages;
  }

  /** The piece that best says what a row asks. */
  public static String question(Example row) {
    List<Passage> passages = of(row.inputs());
    for (String label : QUESTIONS) {
      for (Passage passage : passages) {
        if (passage.label.equals(label)) {
          return passage.text;
        }
      }
    }
    return passages.isEmpty() ? "" : passages.get(0).text;
  }
}
