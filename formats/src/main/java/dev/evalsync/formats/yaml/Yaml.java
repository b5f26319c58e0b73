package dev.evalsync.formats.yaml;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.Problem;
import dev.evalsync.formats.rows.RawRow;
import dev.evalsync.schemas.json.Json;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;

/** YAML 1.2 as JSON trees: {@code NO}, {@code yes} and dates stay text, and numbers keep digits. */
public final class Yaml {
  /** Words that a YAML 1.1 or 1.2 parser reads as a boolean or null unless they are quoted. */
  private static final Set<String> RESERVED_WORDS =
      Set.of("y", "n", "yes", "no", "on", "off", "true", "false", "null");

  private Yaml() {}

  /** Reads one document; an empty one is an empty object. */
  public static JsonNode parse(String file, String text) {
    return parse(file, 0, text);
  }

  public static JsonNode parse(String file, int linesBefore, String text) {
    YamlParser parser = YamlParser.of(file, linesBefore, text);
    JsonNode value = NullNode.instance;
    while (parser.nextDocument()) {
      RawRow document = parser.read();
      if (value.isNull()) {
        value = document.value();
      } else if (!document.value().isNull()) {
        throw new InvalidDatasetException(
            document.at(), "Only one YAML document is expected here.");
      }
    }
    return value.isNull() ? Json.object() : value;
  }

  /** The places in a document where YAML may have cut a text short. */
  public static List<Problem> doubts(String file, String text) {
    YamlParser parser = YamlParser.of(file, 0, text);
    return parser.nextDocument() ? parser.read().doubts() : List.of();
  }

  /**
   * Text as a one-line scalar. It is quoted unless every YAML parser reads it correctly without.
   */
  public static String scalar(String text) {
    boolean plain =
        !text.isEmpty()
            && Character.isLetter(text.charAt(0))
            && text.equals(text.strip())
            && !text.endsWith(":")
            && !text.contains(": ")
            && !text.contains(" #")
            && !RESERVED_WORDS.contains(text.toLowerCase(Locale.ROOT))
            && isPrintable(text);
    return plain ? text : quoted(text);
  }

  /** A configuration file's text, with a line for each key and for each item of a list of maps. */
  public static String document(JsonNode map) {
    return lines(map, "\n").strip() + "\n";
  }

  private static String lines(JsonNode map, String lineStart) {
    StringBuilder lines = new StringBuilder();
    for (Map.Entry<String, JsonNode> entry : map.properties()) {
      if (entry.getValue().path(0).isObject()) {
        lines.append(lineStart).append(scalar(entry.getKey())).append(':');
        entry
            .getValue()
            .forEach(
                item ->
                    lines
                        .append(lineStart)
                        .append("  - ")
                        .append(lines(item, lineStart + "    ").stripLeading()));
      } else {
        lines.append(
            blockMap(Json.object().set(entry.getKey(), entry.getValue()), lineStart, 2, true));
      }
    }
    return lines.toString();
  }

  /** A value on one line, fit to stand inside braces. */
  static String flow(JsonNode value) {
    if (!value.isContainerNode()) {
      return value.isTextual() ? flowText(value.asText()) : Json.write(value);
    }
    StringJoiner items =
        value.isArray() ? new StringJoiner(", ", "[", "]") : new StringJoiner(", ", "{", "}");
    if (value.isArray()) {
      value.forEach(item -> items.add(flow(item)));
    } else {
      value.forEachEntry((key, item) -> items.add(flowText(key) + ": " + flow(item)));
    }
    return items.toString();
  }

  private static String flowText(String text) {
    return text.chars().anyMatch(c -> ",[]{}:?".indexOf(c) >= 0) ? quoted(text) : scalar(text);
  }

  /**
   * A map with one key on each line. Every line is preceded by {@code lineStart}, which is a line
   * end and the indentation.
   *
   * @param step how much further a nested map is indented
   * @param literalBlocks whether text of several lines may be written as a literal block
   */
  static String blockMap(JsonNode map, String lineStart, int step, boolean literalBlocks) {
    String inner = lineStart + " ".repeat(step);
    StringBuilder lines = new StringBuilder();
    for (Map.Entry<String, JsonNode> entry : map.properties()) {
      JsonNode value = entry.getValue();
      lines.append(lineStart).append(scalar(entry.getKey())).append(':');
      if (value.isObject() && !value.isEmpty()) {
        lines.append(blockMap(value, inner, step, literalBlocks));
      } else if (value.isTextual()) {
        Optional<String> block = literalBlocks ? block(value.asText(), inner) : Optional.empty();
        lines.append(' ').append(block.orElseGet(() -> scalar(value.asText())));
      } else {
        lines.append(' ').append(flow(value));
      }
    }
    return lines.toString();
  }

  static String quoted(String text) {
    StringBuilder out = new StringBuilder("\"");
    for (int c : text.codePoints().toArray()) {
      if (c == '"' || c == '\\') {
        out.append('\\').appendCodePoint(c);
      } else if (c == '\n') {
        out.append("\\n");
      } else if (isPrintable(c)) {
        out.appendCodePoint(c);
      } else {
        out.append("\\u").append(HexFormat.of().toHexDigits((char) c));
      }
    }
    return out.append('"').toString();
  }

  /**
   * Text of several lines as a literal block, if one can hold it exactly. It has no last line end.
   */
  static Optional<String> block(String text, String lineStart) {
    String body = text.endsWith("\n") ? text.substring(0, text.length() - 1) : text;
    if (!text.contains("\n")
        || body.isEmpty()
        || !body.equals(body.strip())
        || !isPrintable(body.replace("\n", ""))) {
      return Optional.empty();
    }
    StringBuilder out = new StringBuilder(text.endsWith("\n") ? "|" : "|-");
    for (String line : body.lines().toList()) {
      out.append(line.isEmpty() ? lineStart.replace(" ", "") : lineStart).append(line);
    }
    return Optional.of(out.toString());
  }

  static boolean isPrintable(String text) {
    return text.codePoints().allMatch(Yaml::isPrintable);
  }

  private static boolean isPrintable(int c) {
    return !Character.isISOControl(c)
        && Character.getType(c) != Character.SURROGATE
        && "\u2028\u2029\uFEFF\uFFFE\uFFFF".indexOf(c) < 0;
  }
}
