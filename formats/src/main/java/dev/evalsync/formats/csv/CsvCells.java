package dev.evalsync.formats.csv;

/** Quotes the text of CSV cells, and guards it against being run as a formula. */
final class CsvCells {
  private CsvCells() {}

  static String quote(String text, char delimiter, boolean always) {
    boolean needed =
        !text.equals(text.strip())
            || text.chars().anyMatch(c -> c == delimiter || c == '"' || c == '\n' || c == '\r');
    return always || needed ? '"' + text.replace("\"", "\"\"") + '"' : text;
  }

  /** Also quotes a semicolon or a tab, as a spreadsheet may split there and find a formula. */
  static String quoteNew(String text, char delimiter) {
    return quote(text, delimiter, text.contains(";") || text.contains("\t"));
  }

  /** An apostrophe keeps a spreadsheet from running the cell as a formula. */
  static String guard(String text) {
    return looksLikeFormula(text) ? "'" + text : text;
  }

  static String unguard(String text) {
    return text.startsWith("'") && looksLikeFormula(text) ? text.substring(1) : text;
  }

  /** Skips leading apostrophes, so that text which begins with one survives a round trip. */
  private static boolean looksLikeFormula(String text) {
    int at = 0;
    while (at < text.length() && (text.charAt(at) == '\'' || text.charAt(at) == ' ')) {
      at++;
    }
    return at < text.length() && "=+-@\t\r\n".indexOf(text.charAt(at)) >= 0;
  }
}
