package dev.evalsync.formats.yaml;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.schemas.json.Json;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An independent reader of one simple value on each line, which most frontmatter is. It declines
 * all other YAML.
 */
final class FlatYamlOracle {
  private static final Pattern NUMBER = Pattern.compile("(0|[1-9]\\d*)(\\.\\d+)?");
  private static final Pattern DATE = Pattern.compile("\\d{4}-\\d\\d-\\d\\d");
  private static final int LONGEST_KEY = 100;

  private FlatYamlOracle() {}

  /** Exactly what {@link Yaml#parse} gives, or nothing. */
  static Optional<JsonNode> parse(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < ' ' ? c != '\n' : c > '~' && !Character.isLetter(c)) {
        return Optional.empty();
      }
    }
    ObjectNode keys = Json.object();
    for (String line : text.split("\n")) {
      int colon = line.indexOf(": ");
      if (colon < 1 || colon > LONGEST_KEY || !isWords(line.substring(0, colon))) {
        return Optional.empty();
      }
      JsonNode key = plain(line.substring(0, colon).strip());
      JsonNode value = value(line.substring(colon + 2).strip());
      if (key == null || value == null || keys.replace(key.asText(), value) != null) {
        return Optional.empty();
      }
    }
    return Optional.of(keys);
  }

  private static @Nullable JsonNode value(String text) {
    if (text.length() < 2 || "\"'[".indexOf(text.charAt(0)) < 0) {
      return text.contains(": ") || text.contains(" #") || text.endsWith(":") ? null : plain(text);
    }
    String inner = text.substring(1, text.length() - 1);
    if (text.charAt(0) != '[') {
      boolean simple =
          text.indexOf(text.charAt(0), 1) == text.length() - 1 && inner.indexOf('\\') < 0;
      return simple ? TextNode.valueOf(inner) : null;
    }
    ArrayNode items = Json.array();
    for (String item : inner.split(",", -1)) {
      JsonNode value = isWords(item.strip()) ? plain(item.strip()) : null;
      if (value == null) {
        return null;
      }
      items.add(value);
    }
    return text.endsWith("]") ? items : null;
  }

  private static @Nullable JsonNode plain(String text) {
    if (text.isEmpty() || !Character.isLetter(text.charAt(0))) {
      if (DATE.matcher(text).matches()) {
        return TextNode.valueOf(text);
      }
      return NUMBER.matcher(text).matches() ? Json.number(text) : null;
    }
    if (text.equals("true") || text.equals("false")) {
      return BooleanNode.valueOf(text.equals("true"));
    }
    boolean special =
        text.equalsIgnoreCase("true")
            || text.equalsIgnoreCase("false")
            || text.equalsIgnoreCase("null");
    return special ? null : TextNode.valueOf(text);
  }

  private static boolean isWords(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (!Character.isLetterOrDigit(c) && c != '_' && c != '-' && c != ' ') {
        return false;
      }
    }
    return !text.isEmpty() && Character.isLetter(text.charAt(0));
  }
}
