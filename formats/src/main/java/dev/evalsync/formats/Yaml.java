package dev.evalsync.formats;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.evalsync.schemas.json.Json;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;

/** YAML 1.2 as JSON trees: {@code NO}, {@code yes} and dates stay text, and numbers keep digits. */
public final class Yaml {
  /** Text that some reader, of YAML 1.1 or 1.2, takes for something else. */
  private static final Set<String> WORDS =
      Set.of("y", "n", "yes", "no", "on", "off", "true", "false", "null");

  private Yaml() {}

  /** Reads one document; an empty one is an empty object. */
  public static JsonNode parse(String file, String text) {
    return parse(file, 0, text);
  }

  static JsonNode parse(String file, int linesBefore, String text) {
    YamlParser parser = YamlParser.of(file, linesBefore, text);
    JsonNode value = NullNode.instance;
    while (parser.nextDocument()) {
      Written document = parser.read();
      if (value.isNull()) {
        value = document.value();
      } else if (!document.value().isNull()) {
        throw new InvalidDatasetException(
            document.at(), "Only one YAML document is expected here.");
      }
    }
    return value.isNull() ? Json.object() : value;
  }

  /** Text on one line, in quotes unless every reader takes it for this text without them. */
  public static String scalar(String text) {
    boolean plain =
        !text.isEmpty()
            && Character.isLetter(text.charAt(0))
            && text.equals(text.strip())
            && !text.endsWith(":")
            && !text.contains(": ")
            && !text.contains(" #")
            && !WORDS.contains(text.toLowerCase(Locale.ROOT))
            && isPrintable(text);
    return plain ? text : quoted(text);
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
      value
          .properties()
          .forEach(entry -> items.add(flowText(entry.getKey()) + ": " + flow(entry.getValue())));
    }
    return items.toString();
  }

  private static String flowText(String text) {
    return text.chars().anyMatch(c -> ",[]{}:?".indexOf(c) >= 0) ? quoted(text) : scalar(text);
  }

  static String quoted(String text) {
    StringBuilder out = new StringBuilder("\"");
    text.codePoints()
        .forEach(
            c -> {
              if (c == '"' || c == '\\') {
                out.append('\\').appendCodePoint(c);
              } else if (c == '\n') {
                out.append("\\n");
              } else if (isPrintable(c)) {
                out.appendCodePoint(c);
              } else {
                out.append("\\u").append(HexFormat.of().toHexDigits((char) c));
              }
            });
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
    body.lines()
        .forEach(
            line ->
                out.append(line.isEmpty() ? lineStart.replace(" ", "") : lineStart).append(line));
    return Optional.of(out.toString());
  }

  static boolean isPrintable(String text) {
    return text.codePoints().allMatch(Yaml::isPrintable);
  }

  private static boolean isPrintable(int c) {
    return !Character.isISOControl(c)
        && Character.getType(c) != Character.SURROGATE
        && c != 0x2028
        && c != 0x2029
        && c != 0xFEFF
        && c != 0xFFFE
        && c != 0xFFFF;
  }
}
