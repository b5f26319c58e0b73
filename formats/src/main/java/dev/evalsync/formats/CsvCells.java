package dev.evalsync.formats;

/** How text is written in a cell. */
final class CsvCells {
  private CsvCells() {}

  static String quote(String text, char delimiter, boolean always) {
    boolean needed =
        !text.equals(text.strip())
            || text.chars().anyMatch(c -> c == delimiter || c == '"' || c == '\n' || c == '\r');
    return always || needed ? '"' + text.replace("\"", "\"\"") + '"' : text;
  }

  /** An apostrophe keeps a spreadsheet from running the cell as a formula. */
  static String guard(String text) {
    return looksLikeFormula(text) ? "'" + text : text;
  }

  static String unguard(String text) {
    return text.startsWith("'") && looksLikeFormula(text) ? text.substring(1) : text;
  }

  /** Looks past apostrophes, so that text which has one of its own comes back whole. */
  private static boolean looksLikeFormula(String text) {
    int at = 0;
    while (at < text.length() && (text.charAt(at) == '\'' || text.charAt(at) == ' ')) {
      at++;
    }
    return at < text.length() && "=+-@\t\r\n".indexOf(text.charAt(at)) >= 0;
  }
}
