package dev.evalsync.app.runs;

/** Makes users' text safe in HTML and XML, between tags and in a quoted attribute. */
final class Markup {
  private Markup() {}

  static String escape(String text) {
    StringBuilder out = new StringBuilder(text.length());
    text.codePoints()
        .forEach(
            c -> {
              switch (c) {
                case '&' -> out.append("&amp;");
                case '<' -> out.append("&lt;");
                case '>' -> out.append("&gt;");
                case '"' -> out.append("&quot;");
                case '\n', '\t', '\r' -> out.append((char) c);
                default -> out.appendCodePoint(isAllowed(c) ? c : '\uFFFD');
              }
            });
    return out.toString();
  }

  /** XML 1.0 has no way at all to write the others. */
  private static boolean isAllowed(int c) {
    return !Character.isISOControl(c)
        && Character.getType(c) != Character.SURROGATE
        && c != 0xFFFE
        && c != 0xFFFF;
  }
}
