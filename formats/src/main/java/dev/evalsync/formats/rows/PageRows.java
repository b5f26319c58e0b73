package dev.evalsync.formats.rows;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.formats.Fields;
import dev.evalsync.schemas.json.Json;
import java.util.stream.Stream;

/**
 * Turns a Markdown example, or its entity in a compiled {@code dataset.json}, into the same row.
 */
public final class PageRows {
  /** The column that stands for a page's body in {@code --field}. */
  public static final String BODY = "body";

  private static final String COMMENTARY = "commentary";

  private PageRows() {}

  static boolean isEntity(JsonNode value) {
    return value.has("id")
        && (value.path("frontmatter").isObject()
            || (value.has("slug") && value.has("url") && value.has("content")));
  }

  static ObjectNode ofEntity(JsonNode entity, Fields fields) {
    ObjectNode frontmatter = Json.object();
    if (entity.path("frontmatter") instanceof ObjectNode written) {
      frontmatter.setAll(written);
    }
    if (!frontmatter.has("tags") && !entity.path("tags").isEmpty()) {
      ArrayNode tags = frontmatter.putArray("tags");
      entity.path("tags").forEach(tag -> tags.add(tag.isObject() ? tag.path("name") : tag));
    }
    // "content" is HTML. It can stand in for a missing input, but is never kept as commentary.
    boolean needed = !hasInput(frontmatter, fields) || fields.columns().containsValue(BODY);
    String body =
        (needed ? Stream.of("input", "rawContent", "content") : Stream.of("rawContent"))
            .map(entity::path)
            .filter(JsonNode::isTextual)
            .map(JsonNode::asText)
            .findFirst()
            .orElse("");
    return row(Json.text(entity.path("id")), frontmatter, body, fields);
  }

  /** The page as a flat row. */
  public static ObjectNode row(String id, ObjectNode frontmatter, String markdown, Fields fields) {
    ObjectNode row = Json.object().setAll(frontmatter);
    if (row.has("id") && !fields.columns().containsKey("id")) {
      row.set("metadata.id", row.remove("id"));
    }
    row.putIfAbsent("id", TextNode.valueOf(id));
    // A checkout on Windows must give the same row.
    String body = withoutBlankEdges(markdown.replace("\r\n", "\n").replace('\r', '\n'));
    if (body.isEmpty() && RowMapper.hasInput(row, fields)) {
      return row;
    }
    if (!hasInput(frontmatter, fields)) {
      return row.put("input", body);
    }
    return row.put(fields.columns().containsValue(BODY) ? BODY : COMMENTARY, body);
  }

  private static boolean hasInput(ObjectNode frontmatter, Fields fields) {
    return Stream.of("input", "inputs", fields.columns().getOrDefault("input", "input"))
        .anyMatch(frontmatter::hasNonNull);
  }

  /** Drops blank lines at both ends and the last line end, but no line's own spaces. */
  private static String withoutBlankEdges(String text) {
    if (text.isBlank()) {
      return "";
    }
    int start = text.lastIndexOf('\n', text.length() - text.stripLeading().length()) + 1;
    int end = text.indexOf('\n', text.stripTrailing().length());
    return text.substring(start, end < 0 ? text.length() : end);
  }
}
