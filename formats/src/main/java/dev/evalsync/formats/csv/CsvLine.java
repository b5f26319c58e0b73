package dev.evalsync.formats.csv;

import java.util.List;
import java.util.stream.Collectors;

/** Writes a line of CSV that is meant for a spreadsheet, so that no cell runs as a formula. */
public final class CsvLine {
  private CsvLine() {}

  /** The cells with commas between them, and no line end. */
  public static String of(List<String> cells) {
    return cells.stream()
        .map(cell -> CsvCells.quoteNew(CsvCells.guard(cell), ','))
        .collect(Collectors.joining(","));
  }
}
