package dev.evalsync.schemas;

import java.util.regex.Pattern;

/** Escapes text for HTML and XML, so that what a user wrote is never read as markup. */
public final class Escape {
  private static final Pattern ILLEGAL =
      Pattern.compile("[\\p{Cc}\\p{Cs}\\uFFFE\\uFFFF&&[^\\n\\r\\t]]");

  // An underscore within a word is never emphasis, and ids read better without the backslash.
  private static final Pattern MARKDOWN =
      Pattern.compile("[\\\\`*\\[\\]|~#$]|(?<![\\p{L}\\p{N}])_|_(?![\\p{L}\\p{N}])");

  private Escape() {}

  /**
   * One line for a comment on a git host. An invisible joiner keeps it from notifying a person, or
   * showing up in an issue whose number it holds.
   */
  public static String markdown(String text) {
    return MARKDOWN
        .matcher(tags(Texts.oneLine(text)))
        .replaceAll("\\\\$0")
        .replaceAll("@|[#!](?=\\d)", "$0&zwj;");
  }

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
