package dev.evalsync.catalog.gotemplate;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.HexFormat;
import java.util.List;
import java.util.ListIterator;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Go's {@code fmt.Sprintf}, with its flags, widths and precisions, and its marks for mistakes. */
final class Printf {
  private static final Pattern DIRECTIVE =
      Pattern.compile(
          "(?s)%([-+# 0]*+)(\\*|\\d{0,6})(?:\\.(\\*|\\d{0,6}))?(?:\\[(\\d{1,6})])?(.?)");
  private static final int DEFAULT_PRECISION = 6;
  private static final int MAX_WIDTH = 1_000_000;

  private final String flags;
  private final int width;

  /** Negative when none is given. */
  private final int precision;

  private final char verb;

  private Printf(String flags, int width, int precision, char verb) {
    this.flags = width < 0 ? flags + "-" : flags;
    this.width = Math.abs(width);
    this.precision = precision;
    this.verb = verb;
  }

  static String format(String format, List<@Nullable Object> arguments) {
    StringBuilder out = new StringBuilder();
    Matcher directive = DIRECTIVE.matcher(format);
    ListIterator<@Nullable Object> rest = arguments.listIterator();
    boolean reordered = false;
    while (directive.find()) {
      directive.appendReplacement(out, "");
      int width = size(directive.group(2), rest);
      int precision = directive.group(3) == null ? -1 : size(directive.group(3), rest);
      if (directive.group(4) != null) {
        reordered = true;
        rest =
            arguments.listIterator(
                Math.max(0, Math.min(arguments.size(), Integer.parseInt(directive.group(4)) - 1)));
      }
      String verb = directive.group(5);
      if (verb.isEmpty() || verb.equals("%")) {
        out.append(verb.isEmpty() ? "%!(NOVERB)" : "%");
      } else {
        out.append(
            rest.hasNext()
                ? new Printf(directive.group(1), width, precision, verb.charAt(0))
                    .value(rest.next())
                : "%!" + verb + "(MISSING)");
      }
      Values.checkSize(out.length());
    }
    directive.appendTail(out);
    if (rest.hasNext() && !reordered) {
      out.append(
          Values.join(
              arguments.stream()
                  .skip(rest.nextIndex())
                  .map(extra -> typed(extra, Values.print(extra))),
              "%!(EXTRA ",
              ", ",
              ")"));
    }
    return out.toString();
  }

  private static int size(String written, ListIterator<@Nullable Object> rest) {
    if (!written.equals("*")) {
      return written.isEmpty() ? 0 : Integer.parseInt(written);
    }
    if (rest.hasNext()
        && rest.next() instanceof Number size
        && Math.abs(size.doubleValue()) <= MAX_WIDTH) {
      return size.intValue();
    }
    throw new IllegalArgumentException("A * needs a number of at most " + MAX_WIDTH + ".");
  }

  private String value(@Nullable Object value) {
    if (verb == 'T') {
      return pad(typeOf(value));
    }
    if (value instanceof List<?> list) {
      return Values.join(list.stream().map(this::value), "[", " ", "]");
    }
    if (value instanceof Map<?, ?> map) {
      return Values.join(
          Values.keys(map).stream().map(key -> value(key) + ":" + value(map.get(key))),
          "map[",
          " ",
          "]");
    }
    String result;
    if (value instanceof Number number) {
      result =
          Values.isInteger(value) ? integer(number.longValue()) : decimal(number.doubleValue());
    } else if (value == null || value instanceof Boolean) {
      result = verb == 'v' || (verb == 't' && value != null) ? pad(Values.print(value)) : null;
    } else {
      result = text(Values.print(value));
    }
    return result != null
        ? result
        : "%!"
            + verb
            + "("
            + typed(value, new Printf(flags, width, precision, 'v').value(value))
            + ")";
  }

  private @Nullable String text(String whole) {
    boolean cut = precision >= 0 && precision < whole.codePointCount(0, whole.length());
    String text = cut ? whole.substring(0, whole.offsetByCodePoints(0, precision)) : whole;
    return switch (verb) {
      case 's', 'v' -> pad(text);
      case 'q' -> pad(quote(text));
      case 'x', 'X' -> pad(cased(HexFormat.of().formatHex(text.getBytes(UTF_8))));
      default -> null;
    };
  }

  private @Nullable String integer(long number) {
    if (verb == 'c' || verb == 'q') {
      String character =
          number >= 0 && number <= Character.MAX_CODE_POINT
              ? Character.toString((int) number)
              : "\uFFFD";
      return pad(verb == 'c' ? character : quote(character, '\''));
    }
    int radix =
        switch (verb) {
          case 'd', 'v' -> 10;
          case 'x', 'X' -> 16;
          case 'o' -> 8;
          case 'b' -> 2;
          default -> 0;
        };
    if (radix == 0) {
      return null;
    }
    String digits =
        number == 0 && precision == 0 ? "" : Long.toUnsignedString(Math.abs(number), radix);
    String prefix = !has('#') || radix == 10 ? "" : radix == 8 ? "0" : "0" + verb;
    int least = precision < 0 && padsWithZeros() ? width - sign(number < 0).length() : precision;
    return spaces(
        sign(number < 0)
            + prefix
            + "0".repeat(Math.max(0, least - digits.length()))
            + cased(digits));
  }

  private @Nullable String decimal(double number) {
    if (!Double.isFinite(number)) {
      return spaces(shortest(number));
    }
    BigDecimal exact = new BigDecimal(Math.abs(number));
    int places = precision < 0 ? DEFAULT_PRECISION : precision;
    String digits =
        switch (verb) {
          case 'f', 'F' -> exact.setScale(places, RoundingMode.HALF_EVEN).toPlainString();
          case 'e', 'E' -> scientific(rounded(exact, places + 1), places);
          case 'g', 'G', 'v' ->
              precision < 0
                  ? shortest(Math.abs(number))
                  : compact(rounded(exact, Math.max(1, precision)), Math.max(1, precision));
          default -> null;
        };
    if (digits == null) {
      return null;
    }
    String sign = sign(number < 0);
    return spaces(
        sign
            + "0".repeat(padsWithZeros() ? Math.max(0, width - sign.length() - digits.length()) : 0)
            + cased(digits));
  }

  static String shortest(double number) {
    return shortest(number, DEFAULT_PRECISION);
  }

  /** The fewest digits that identify the number, with an exponent from {@code 10^limit} on. */
  static String shortest(double number, int limit) {
    if (!Double.isFinite(number)) {
      return Double.isNaN(number) ? "NaN" : number > 0 ? "+Inf" : "-Inf";
    }
    return compact(BigDecimal.valueOf(number), limit);
  }

  private static String compact(BigDecimal number, int limit) {
    BigDecimal digits = number.stripTrailingZeros();
    return exponent(digits) < -4 || exponent(digits) >= limit
        ? scientific(digits, digits.precision() - 1)
        : digits.toPlainString();
  }

  private static String scientific(BigDecimal number, int places) {
    int exponent = exponent(number);
    return number.movePointLeft(exponent).setScale(places, RoundingMode.HALF_EVEN).toPlainString()
        + String.format(Locale.ROOT, "e%+03d", exponent);
  }

  private static int exponent(BigDecimal number) {
    return number.signum() == 0 ? 0 : number.precision() - number.scale() - 1;
  }

  private static BigDecimal rounded(BigDecimal number, int digits) {
    return number.round(new MathContext(digits, RoundingMode.HALF_EVEN));
  }

  static String quote(String text) {
    return quote(text, '"');
  }

  private static String quote(String text, char quote) {
    return quote
        + Escaper.replace(
            text,
            c -> {
              int named = "\007\b\f\n\r\t\013".indexOf(c);
              if (named >= 0 || c == quote || c == '\\') {
                return "\\" + (named >= 0 ? "abfnrtv".charAt(named) : (char) c);
              }
              boolean unprintable =
                  c != ' ' && (Character.isISOControl(c) || Character.isSpaceChar(c));
              return !unprintable
                  ? null
                  : c < 128 ? "\\x%02x".formatted(c) : "\\u%04x".formatted(c);
            })
        + quote;
  }

  private static String typed(@Nullable Object value, String text) {
    return value == null ? "<nil>" : typeOf(value) + "=" + text;
  }

  private static String typeOf(@Nullable Object value) {
    if (value instanceof Number) {
      return Values.isInteger(value) ? "int" : "float64";
    } else if (value instanceof List<?> || value instanceof Map<?, ?>) {
      return value instanceof List<?> ? "[]interface {}" : "map[string]interface {}";
    }
    return value == null ? "<nil>" : value instanceof Boolean ? "bool" : "string";
  }

  private String sign(boolean negative) {
    return negative ? "-" : has('+') && verb != 'v' ? "+" : has(' ') ? " " : "";
  }

  private String cased(String digits) {
    return Character.isUpperCase(verb) ? digits.toUpperCase(Locale.ROOT) : digits;
  }

  private String pad(String text) {
    return padsWithZeros() ? "0".repeat(room(text)) + text : spaces(text);
  }

  private String spaces(String text) {
    return has('-') ? text + " ".repeat(room(text)) : " ".repeat(room(text)) + text;
  }

  private int room(String text) {
    return Math.max(0, width - text.codePointCount(0, text.length()));
  }

  private boolean padsWithZeros() {
    return has('0') && !has('-');
  }

  private boolean has(char flag) {
    return flags.indexOf(flag) >= 0;
  }
}
