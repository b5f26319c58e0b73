package dev.evalsync.catalog.gotemplate;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Go's rules for the values of a template: nil, booleans, numbers, strings, lists, maps, times
 * ({@link OffsetDateTime}) and {@link Trusted} text. Any other object belongs to the {@link Host},
 * and counts as its {@code toString()} where text is needed.
 */
public final class Values {
  /** Go's zero time, which stands for no date. */
  public static final OffsetDateTime ZERO_TIME =
      OffsetDateTime.of(1, 1, 1, 0, 0, 0, 0, ZoneOffset.UTC);

  /** The most characters in a page or a text, and the most items in a list. */
  static final int MAX_SIZE = 32_000_000;

  private Values() {}

  public static boolean isTrue(@Nullable Object value) {
    if (value instanceof Boolean flag) {
      return flag;
    } else if (value instanceof Number number) {
      return number.doubleValue() != 0;
    } else if (isText(value)) {
      return !text(value).isEmpty();
    } else if (value instanceof List<?> || value instanceof Map<?, ?>) {
      return length(value) > 0;
    }
    return value != null && !ZERO_TIME.equals(value);
  }

  /** The value as a page shows it, where nil is nothing. */
  public static String text(@Nullable Object value) {
    return value == null ? "" : print(value);
  }

  public static boolean isInteger(@Nullable Object value) {
    return value instanceof Long || value instanceof Integer;
  }

  /** Throws before a text or a list of this size is made, if it would be too large. */
  public static void checkSize(long size) {
    if (size > MAX_SIZE) {
      throw new IllegalArgumentException("The result is too large.");
    }
  }

  /** For a message. */
  public static String describe(@Nullable Object value) {
    if (value instanceof List<?> || value instanceof Map<?, ?>) {
      return value instanceof List<?> ? "a list" : "a map";
    }
    String text = print(value);
    return isText(value)
        ? Printf.quote(text.length() > 40 ? text.substring(0, 40) + "…" : text)
        : text;
  }

  /** As Go's {@code %v}, except that a time is RFC 3339, and only its date at midnight. */
  static String print(@Nullable Object value) {
    if (value instanceof String text) {
      return text;
    } else if (value instanceof List<?> list) {
      return join(list.stream().map(Values::print), "[", " ", "]");
    } else if (value instanceof Map<?, ?> map) {
      return join(keys(map).stream().map(key -> key + ":" + print(map.get(key))), "map[", " ", "]");
    } else if (value instanceof Number number && !isInteger(value)) {
      return Printf.shortest(number.doubleValue());
    } else if (value instanceof OffsetDateTime time) {
      return time.equals(ZERO_TIME) ? "" : rfc3339(time).replace("T00:00:00Z", "");
    }
    return value == null ? "<nil>" : value.toString();
  }

  /** Joins texts, and throws as soon as the result is too large. */
  public static String join(Stream<String> parts, String before, String between, String after) {
    StringJoiner joined = new StringJoiner(between, before, after);
    parts.forEachOrdered(part -> checkSize(joined.add(part).length()));
    return joined.toString();
  }

  static String rfc3339(OffsetDateTime time) {
    return DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(time);
  }

  static boolean isText(@Nullable Object value) {
    return value instanceof String || value instanceof Trusted;
  }

  /** A text's length is in bytes of UTF-8. */
  static int length(@Nullable Object value) {
    if (value instanceof List<?> list) {
      return list.size();
    } else if (value instanceof Map<?, ?> map) {
      return map.size();
    } else if (isScalar(value)) {
      throw new IllegalArgumentException(describe(value) + " has no length.");
    }
    return text(value).getBytes(UTF_8).length;
  }

  /** In the order in which Go ranges over them. */
  static List<?> keys(Map<?, ?> map) {
    return map.keySet().stream().sorted(Comparator.comparing(String::valueOf)).toList();
  }

  static boolean equal(@Nullable Object a, @Nullable Object b) {
    if (a == null || b == null) {
      return a == null && b == null;
    }
    if (a instanceof Boolean && b instanceof Boolean) {
      return a.equals(b);
    }
    boolean byValue = isText(a) || isText(b) || isScalar(a) || isScalar(b);
    return byValue ? compare(a, b) == 0 : a.equals(b);
  }

  static int compare(@Nullable Object a, @Nullable Object b) {
    if (a instanceof Number x && b instanceof Number y) {
      return isInteger(a) && isInteger(b)
          ? Long.compare(x.longValue(), y.longValue())
          : Double.compare(x.doubleValue(), y.doubleValue());
    } else if (a instanceof OffsetDateTime x && b instanceof OffsetDateTime y) {
      return OffsetDateTime.timeLineOrder().compare(x, y);
    } else if (readsAsText(a) && readsAsText(b)) {
      return text(a).compareTo(text(b));
    }
    throw new IllegalArgumentException(
        describe(a) + " can't be compared with " + describe(b) + ".");
  }

  private static boolean readsAsText(@Nullable Object value) {
    return !(value == null
        || value instanceof Number
        || value instanceof Boolean
        || value instanceof List<?>
        || value instanceof Map<?, ?>);
  }

  private static boolean isScalar(@Nullable Object value) {
    return value instanceof Number || value instanceof Boolean || value instanceof OffsetDateTime;
  }
}
