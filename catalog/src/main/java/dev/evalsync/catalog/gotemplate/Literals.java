package dev.evalsync.catalog.gotemplate;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads Go's constants: strings, characters and numbers. */
final class Literals {
  private static final Pattern ESCAPE =
      Pattern.compile(
          "\\\\(?:([0-3][0-7]{2})|x(\\p{XDigit}{2})|u(\\p{XDigit}{4})|U(000\\p{XDigit}{5}|0010\\p{XDigit}{4})|(.?))");
  private static final Pattern FLOAT =
      Pattern.compile("[-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?");

  private Literals() {}

  /** A string, or for a character its code point. */
  static Object quoted(String written, Position at) {
    String inner = written.substring(1, written.length() - 1);
    if (written.startsWith("`")) {
      return inner.replace("\r", "");
    }
    String text = unescape(inner, at);
    if (written.startsWith("\"")) {
      return text;
    }
    if (text.codePointCount(0, text.length()) != 1) {
      throw at.error("Single quotes hold one character. Put " + written + " in double quotes.");
    }
    return (long) text.codePointAt(0);
  }

  /** Works on bytes, since an octal or an x escape is one byte of UTF-8. */
  private static String unescape(String text, Position at) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Matcher escape = ESCAPE.matcher(text);
    int from = 0;
    for (; escape.find(); from = escape.end()) {
      bytes.writeBytes(text.substring(from, escape.start()).getBytes(UTF_8));
      if (escape.group(1) != null) {
        bytes.write(Integer.parseInt(escape.group(1), 8));
      } else if (escape.group(2) != null) {
        bytes.write(Integer.parseInt(escape.group(2), 16));
      } else if (escape.group(5) == null) {
        bytes.writeBytes(
            Character.toString(Integer.parseInt(escape.group().substring(2), 16)).getBytes(UTF_8));
      } else {
        int known = escape.group(5).isEmpty() ? -1 : "abfnrtv\\\"'".indexOf(escape.group(5));
        if (known < 0) {
          throw at.error("A string can't hold " + escape.group() + ". Write a backslash as \\\\.");
        }
        bytes.write("\007\b\f\n\r\t\013\\\"'".charAt(known));
      }
    }
    return bytes.toString(UTF_8) + text.substring(from);
  }

  static Object number(String written, Position at) {
    String plain = written.replace("_", "").toLowerCase(Locale.ROOT);
    try {
      if (FLOAT.matcher(plain).matches() && (plain.contains(".") || plain.contains("e"))) {
        return Double.valueOf(plain);
      }
      return plain.matches("[-+]?0b[01]+")
          ? Long.valueOf(plain.replaceFirst("0b", ""), 2)
          : Long.decode(plain.replaceFirst("^([-+]?)0o", "$10"));
    } catch (NumberFormatException e) {
      throw at.error(written + " is not a number.");
    }
  }
}
