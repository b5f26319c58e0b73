package dev.evalsync.catalog.gotemplate;

import java.time.OffsetDateTime;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Escapes values for JavaScript and JSON, so that none can end its string or its element. */
final class ScriptEscaper {
  private static final String ALWAYS_ESCAPED = "<>&\u2028\u2029";

  /** JavaScript writes a number of up to this many digits with no exponent. */
  private static final int PLAIN_DIGITS = 21;

  private ScriptEscaper() {}

  /** As JSON. Spaces keep a number or a keyword from joining the code around it. */
  static String value(@Nullable Object value) {
    return value == null || value instanceof Number || value instanceof Boolean
        ? " " + json(value) + " "
        : json(value);
  }

  static String string(String text, char quote) {
    return Escaper.replace(
        text, c -> quote == '`' && "${}".indexOf(c) >= 0 ? unicode(c) : inString(c));
  }

  /** Matches the text literally. An empty one would make a comment of the two slashes. */
  static String regexp(String text) {
    return text.isEmpty()
        ? "(?:)"
        : Escaper.replace(
            text,
            c -> "$()*-.?[]^{|}".indexOf(c) >= 0 ? "\\" + (char) c : c == '`' ? null : inString(c));
  }

  private static String json(@Nullable Object value) {
    if (value == null || value instanceof Number || value instanceof Boolean) {
      return value == null
          ? "null"
          : value instanceof Number number && !Values.isInteger(value)
              ? Printf.shortest(number.doubleValue(), PLAIN_DIGITS)
              : value.toString();
    } else if (value instanceof List<?> list) {
      return Values.join(list.stream().map(ScriptEscaper::json), "[", ",", "]");
    } else if (value instanceof Map<?, ?> map) {
      return Values.join(
          Values.keys(map).stream().map(key -> json(key) + ":" + json(map.get(key))),
          "{",
          ",",
          "}");
    }
    String text = value instanceof OffsetDateTime time ? Values.rfc3339(time) : value.toString();
    return '"' + Escaper.replace(text, c -> c == '"' ? "\\\"" : inJson(c)) + '"';
  }

  private static @Nullable String inString(int c) {
    return c == '/' ? "\\/" : "\"'`+".indexOf(c) >= 0 ? unicode(c) : inJson(c);
  }

  private static @Nullable String inJson(int c) {
    return switch (c) {
      case '\\' -> "\\\\";
      case '\t' -> "\\t";
      case '\n' -> "\\n";
      case '\r' -> "\\r";
      default -> c < ' ' || ALWAYS_ESCAPED.indexOf(c) >= 0 ? unicode(c) : null;
    };
  }

  private static String unicode(int c) {
    return "\\u" + HexFormat.of().toHexDigits((char) c);
  }
}
