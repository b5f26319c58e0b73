package dev.evalsync.catalog.site;

import java.util.regex.Pattern;

/** Keeps text text in HTML and XML. Pebble's own escaper takes long to load its tables. */
public final class Markup {
  private static final Pattern UNPRINTABLE =
      Pattern.compile("[\\x00-\\x08\\x0B\\x0C\\x0E-\\x1F\\uFFFE\\uFFFF]");

  private Markup() {}

  /** For an element's content or a quoted attribute. */
  public static String escape(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c <= '>' && (c == '<' || c == '>' || c == '&' || c == '"' || c == '\'')) {
        return escapeText(text).replace("\"", "&quot;").replace("'", "&#39;");
      }
    }
    return text;
  }

  /** For an element's content only. */
  public static String escapeText(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }

  /** Without the characters that XML does not allow even when escaped. */
  public static String printable(String text) {
    return UNPRINTABLE.matcher(text).replaceAll("");
  }

  static String strip(String html) {
    return html.replaceAll("(?is)<(script|style)\\b.*?</\\1>|<[^>]*>", "")
        .replace("&lt;", "<")
        .replace("&gt;", ">")
        .replace("&quot;", "\"")
        .replace("&#39;", "'")
        .replace("&amp;", "&")
        .strip();
  }

  static boolean isWebAddress(String text) {
    return text.regionMatches(true, 0, "https://", 0, 8)
        || text.regionMatches(true, 0, "http://", 0, 7);
  }
}
