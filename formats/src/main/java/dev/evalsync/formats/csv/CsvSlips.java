package dev.evalsync.formats.csv;

import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.io.TextFile;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Finds lines of a table that are valid, and probably not what their writer meant. */
final class CsvSlips {
  private static final int LINES_SAMPLED = 20;
  private static final Pattern TOTAL =
      Pattern.compile("(?i)((grand |sub)?totals?|sum|count)( \\p{L}+)?\\W*[\\d.,]*( \\p{L}+)?");

  private final CsvHeader header;

  /** Some programs end every row with a delimiter, so the rows can be wider than the header. */
  private final int usualWidth;

  CsvSlips(TextFile file, CsvHeader header) throws IOException {
    this.header = header;
    int narrowest = Integer.MAX_VALUE;
    try (CsvReader reader = new CsvReader(file, header.delimiter())) {
      for (CsvReader.Row line = reader.next();
          line != null && line.number() <= header.line().number() + LINES_SAMPLED;
          line = reader.next()) {
        if (line.number() > header.line().number() && line.filledCells() > 0) {
          narrowest = Math.min(narrowest, line.cells().size());
        }
      }
    } catch (InvalidDatasetException e) {
      // The reading proper reports it, after the faults of the rows above.
    }
    this.usualWidth = Math.max(narrowest, header.keys().size());
  }

  /** Why the line's cells may not be the ones that its writer meant. */
  Optional<String> doubt(CsvReader.Row line) {
    if (swallowsRows(line)) {
      return Optional.of(
          "A quote that opens on this line closes on a later one, so several lines are read as one"
              + " row. If they are separate rows, put that cell in quotes and double the quote"
              + " within it.");
    }
    return line.cells().size() > usualWidth || splitsSentence(header, line)
        ? Optional.of(
            "A delimiter within a text may have shifted this row's cells. Put quotes around that"
                + " text, or take out the stray delimiter or space.")
        : Optional.empty();
  }

  /** Whether the line is left from copying the table out of Markdown. */
  static boolean isCodeFence(CsvReader.Row line) {
    return line.cells().size() == 1
        && !line.cells().get(0).quoted()
        && line.text(0).matches("```\\w*");
  }

  /** Whether the line sums up the table, as in "Total: 2 rows". */
  boolean isTotal(CsvReader.Row line) {
    return header.keys().size() > 1
        && line.filledCells() <= 2
        && TOTAL.matcher(line.text(0).strip()).matches()
        && line.texts().stream().skip(1).allMatch(text -> text.matches("[\\d.,%]*"))
        && (line.filledCells() == 1 || !line.text(0).matches("(?i)(sum|count).*"));
  }

  /**
   * Whether a cell begins with the space that follows a comma in a sentence, and other cells do
   * not.
   */
  static boolean splitsSentence(CsvHeader header, CsvReader.Row line) {
    List<CsvReader.Cell> cells = line.cells();
    if (header.padded() || header.delimiter() == '\t') {
      return false;
    }
    for (int i = 1; i < cells.size(); i++) {
      String text = cells.get(i).text();
      if (text.startsWith(" ")
          && !text.isBlank()
          && !cells.get(i).quoted()
          && !cells.get(i - 1).quoted()
          && cells.get(i - 1).text().matches("(?U)\\S*\\p{L}.*(?<![.?!\\s])")) {
        boolean allSpaced =
            cells.size() == header.keys().size()
                && cells.stream().skip(1).allMatch(cell -> cell.text().startsWith(" "));
        return !allSpaced
            && i < cells.size() - 1
            && (line.text(cells.size() - 1).isBlank() || Character.isLowerCase(text.charAt(1)));
      }
    }
    return false;
  }

  /** Whether the lines within a quoted cell would each make a row of this table. */
  private boolean swallowsRows(CsvReader.Row line) {
    String delimiter = String.valueOf(header.delimiter());
    if (line.cells().stream()
        .noneMatch(
            cell ->
                cell.quoted()
                    && cell.text().equals(cell.text().strip())
                    && cell.text().contains(delimiter)
                    && cell.text().lines().count() > 1)) {
      return false;
    }
    String raw =
        line.cells().stream().map(CsvReader.Cell::text).collect(Collectors.joining(delimiter));
    int width = header.keys().size();
    // Commas are common in prose, where a space follows them; tabs are not.
    boolean tabs = header.delimiter() == '\t';
    return width > 1
        && (tabs || (width > 2 && !raw.contains(delimiter + " ")))
        && raw.lines()
            .filter(text -> !text.isEmpty())
            .allMatch(
                text -> {
                  long cells = text.chars().filter(c -> c == header.delimiter()).count() + 1;
                  return !text.startsWith(delimiter)
                      && (cells == width || (tabs && cells > 1 && cells < width));
                });
  }
}
