package dev.evalsync.catalog.model;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The file that an entity comes from, and the text that it has there.
 *
 * @param name what messages call the file
 * @param path its place below the input folder
 * @param head the text before the body, which begins at {@code line}
 * @param bodyAsInput the body, when it stands in for an {@code input} key
 */
public record EntityFile(
    String name,
    String path,
    int line,
    String head,
    ObjectNode frontmatter,
    String markdown,
    Optional<String> bodyAsInput) {
  static final EntityFile NONE = withoutBody("", "", 0, Json.object());

  static EntityFile withoutBody(String name, String path, int line, ObjectNode keys) {
    return new EntityFile(name, path, line, "", keys, "", Optional.empty());
  }

  /** The line of a frontmatter key, or the entity's first. */
  int lineOf(String field) {
    String key = Pattern.quote(field.replaceFirst("\\..*", ""));
    Matcher found = Pattern.compile("(?m)^[\"']?" + key + "[\"']?\\s*[:=]").matcher(head);
    return line + (!field.isEmpty() && found.find() ? lineBreaks(head, found.start()) : 0);
  }

  /** The line of a link's destination, or the body's first. */
  int lineOfLink(String destination) {
    int at = markdown.indexOf("(" + destination + ")");
    return lineInBody(at < 0 ? markdown.indexOf(destination) : at);
  }

  int lineInBody(int index) {
    return line + lineBreaks(head, head.length()) + lineBreaks(markdown, index);
  }

  private static int lineBreaks(String text, int end) {
    return (int) text.chars().limit(Math.max(0, end)).filter(c -> c == '\n').count();
  }
}
