package dev.evalsync.catalog.model;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.Json;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An entity as its file has it.
 *
 * @param file what messages call the file
 * @param path its place below the input folder
 * @param head the text before the body, which begins at {@code line}
 */
public record Written(
    String file, String path, int line, String head, ObjectNode frontmatter, String markdown) {
  static final Written NOTHING = new Written("", "", 0, "", Json.object(), "");

  /** The line of a frontmatter key, or the entity's first. */
  int lineOf(String field) {
    String key = Pattern.quote(field.replaceFirst("\\..*", ""));
    Matcher found = Pattern.compile("(?m)^[\"']?" + key + "[\"']?\\s*:").matcher(head);
    return line + (!field.isEmpty() && found.find() ? breaks(head, found.start()) : 0);
  }

  /** The line of a link's destination, or the body's first. */
  int lineOfLink(String destination) {
    int at = markdown.indexOf("(" + destination + ")");
    return line
        + breaks(head, head.length())
        + breaks(markdown, at < 0 ? markdown.indexOf(destination) : at);
  }

  /** The body without the blank lines around it. */
  public String bodyText() {
    int start = 0;
    int end = markdown.stripTrailing().length();
    for (int i = 0; i < end && Character.isWhitespace(markdown.charAt(i)); i++) {
      start = markdown.charAt(i) == '\n' ? i + 1 : start;
    }
    while (end > 0
        && end < markdown.length()
        && markdown.charAt(end) != '\n'
        && markdown.charAt(end) != '\r') {
      end++;
    }
    return markdown.substring(start, end);
  }

  private static int breaks(String text, int end) {
    return (int) text.chars().limit(Math.max(0, end)).filter(c -> c == '\n').count();
  }
}
