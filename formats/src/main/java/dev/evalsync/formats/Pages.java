package dev.evalsync.formats;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.schemas.json.Json;
import java.util.stream.Stream;

/** Makes one and the same row of a Markdown example and of its compiled entity. */
final class Pages {
  /** The column that stands for a page's body in {@code --field}. */
  static final String BODY = "body";

  private static final String COMMENTARY = "commentary";

  private Pages() {}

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
    // "content" is HTML: it serves when the body is needed, but is no commentary as written.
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
  static ObjectNode row(String id, ObjectNode frontmatter, String written, Fields fields) {
    ObjectNode row = Json.object().setAll(frontmatter);
    if (row.has("id") && !fields.columns().containsKey("id")) {
      row.set("metadata.id", row.remove("id"));
    }
    row.putIfAbsent("id", TextNode.valueOf(id));
    // A checkout on Windows must give the same row.
    String body = withoutBlankEdges(written.replace("\r\n", "\n").replace('\r', '\n'));
    if (body.isEmpty() && Columns.hasInput(row, fields)) {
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
    int start = text.length() - text.stripLeading().length();
    while (start > 0 && text.charAt(start - 1) != '\n') {
      start--;
    }
    int end = text.stripTrailing().length();
    while (end < text.length() && text.charAt(end) != '\n') {
      end++;
    }
    return text.substring(start, end);
  }
}
