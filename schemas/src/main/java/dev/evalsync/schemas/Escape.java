package dev.evalsync.schemas;

import java.util.regex.Pattern;

/** Escapes text for HTML and XML, so that what a user wrote is never read as markup. */
public final class Escape {
  private static final Pattern ILLEGAL =
      Pattern.compile("[\\p{Cc}\\p{Cs}\\uFFFE\\uFFFF&&[^\\n\\r\\t]]");

  private Escape() {}

  /** For an element's content or a quoted attribute. */
  public static String markup(String text) {
    return tags(controlCharacters(text)).replace("\"", "&quot;").replace("'", "&#39;");
  }

  /** Only the three characters of tags and entities, which is also what Slack and Markdown need. */
  public static String tags(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }

  /** Replaces the characters that XML 1.0 has no way to write with U+FFFD. */
  public static String controlCharacters(String text) {
    // A site escapes every value of every page, and most are too plain to need the pattern.
    for (int i = 0; i < text.length(); i++) {
      if (Character.isISOControl(text.charAt(i)) || text.charAt(i) >= Character.MIN_SURROGATE) {
        return ILLEGAL.matcher(text).replaceAll("\uFFFD");
      }
    }
    return text;
  }
}
