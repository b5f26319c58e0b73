package dev.evalsync.formats.io;

import java.util.Comparator;
import java.util.List;

/** Puts {@code text} in place of the characters from {@code start} up to {@code end}. */
public record Splice(int start, int end, String text) {
  public static Splice insert(int at, String text) {
    return new Splice(at, at, text);
  }

  /** Inserts whole lines at {@code at}, which is the start of a line or the end of the text. */
  public static Splice insertLines(String text, int at, List<String> lines) {
    String end = lineEnd(text);
    boolean open = at > 0 && text.charAt(at - 1) != '\n' && text.charAt(at - 1) != '\r';
    return insert(at, (open ? end : "") + String.join(end, lines) + end);
  }

  /** Splices must not overlap. Those at one place keep their order. */
  public static String apply(String text, List<Splice> splices) {
    StringBuilder result = new StringBuilder(text.length());
    int done = 0;
    for (Splice splice : splices.stream().sorted(Comparator.comparingInt(Splice::start)).toList()) {
      result.append(text, done, splice.start).append(splice.text);
      done = splice.end;
    }
    return result.append(text, done, text.length()).toString();
  }

  /** The line end that the text uses first. */
  public static String lineEnd(String text) {
    int feed = text.indexOf('\n');
    if (feed < 0) {
      return text.indexOf('\r') < 0 ? "\n" : "\r";
    }
    return feed > 0 && text.charAt(feed - 1) == '\r' ? "\r\n" : "\n";
  }
}
