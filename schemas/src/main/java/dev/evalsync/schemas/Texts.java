package dev.evalsync.schemas;

import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Text formatting that messages and reports share. */
public final class Texts {
  private Texts() {}

  /** "1 row", "2 rows". */
  public static String count(long n, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", n, noun, n == 1 ? "" : "s");
  }

  /** "91.8%". It never rounds a share to none or to all. */
  public static String percent(double share) {
    double shown = share > 0 && share < 1 ? Math.min(0.999, Math.max(0.001, share)) : share;
    return String.format(Locale.ROOT, "%.1f%%", shown * 100).replace(".0%", "%");
  }

  /** The words of a list that is written with spaces or line breaks between them, in order. */
  public static Set<String> words(String list) {
    return Collections.unmodifiableSet(new LinkedHashSet<>(List.of(list.strip().split("\\s+"))));
  }

  /** Cuts at a whole character and marks the cut. */
  public static String shorten(String text, int max) {
    if (text.length() <= max) {
      return text;
    }
    int end = Character.isHighSurrogate(text.charAt(max - 2)) ? max - 2 : max - 1;
    return text.substring(0, end) + "…";
  }

  /** Makes users' text safe for one line of a terminal or a log: no breaks, no escape codes. */
  public static String oneLine(String text) {
    return text.replaceAll("[\\s\\p{Cc}\\u2028\\u2029]+", " ").strip();
  }

  /** Ends a library's message with a full stop, so that another sentence can follow. */
  public static String sentence(String text) {
    return text.isEmpty() || ".!?".indexOf(text.charAt(text.length() - 1)) >= 0 ? text : text + ".";
  }

  /** The innermost message, which is the one that names the cause. */
  public static String rootMessage(Throwable error) {
    Throwable cause = error.getCause();
    String inner = cause == null ? "" : rootMessage(cause);
    String own = error.getMessage();
    if (cause != null && (cause.getMessage() != null || own == null)) {
      return inner;
    }
    return own == null ? error.getClass().getSimpleName() : own;
  }
}
