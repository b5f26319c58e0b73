package dev.evalsync.formats.csv;

import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.io.RowLimits;
import dev.evalsync.formats.io.TextFile;
import java.io.Closeable;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Splits CSV text into rows. An edit needs each cell's offsets, which CSV libraries do not give.
 */
final class CsvReader implements Closeable {
  private static final int END = -1;

  record Cell(String text, int start, int end, boolean quoted) {}

  record Row(List<Cell> cells, int number) {
    int filledCells() {
      int filled = 0;
      for (Cell cell : cells) {
        filled += cell.text.isBlank() ? 0 : 1;
      }
      return filled;
    }

    /** A cell's text, which is empty beyond the end of a short row. */
    String text(int column) {
      return column < cells.size() ? cells.get(column).text : "";
    }

    int end() {
      return cells.get(cells.size() - 1).end;
    }

    List<String> texts() {
      return cells.stream().map(cell -> cell.text.strip()).toList();
    }
  }

  private final TextFile file;
  private final Reader reader;
  private final char delimiter;
  private final char[] buffer = new char[8192];
  private final StringBuilder text = new StringBuilder();
  private int position;
  private int limit;
  private int bufferOffset;
  private int line = 1;

  CsvReader(TextFile file, char delimiter) throws IOException {
    this.file = file;
    this.reader = file.reader();
    this.delimiter = delimiter;
  }

  @Nullable Row next() throws IOException {
    if (peek() == END) {
      return null;
    }
    int number = line;
    List<Cell> cells = new ArrayList<>();
    int after;
    do {
      cells.add(cell());
      after = take();
    } while (after == delimiter);
    if (after == '\r' && peek() == '\n') {
      take();
    }
    return new Row(cells, number);
  }

  private Cell cell() throws IOException {
    int start = bufferOffset + position;
    int opened = line;
    text.setLength(0);
    takeSpaces();
    if (peek() == '"') {
      String spaces = text.toString();
      String inner = quoted(opened);
      text.setLength(0);
      takeSpaces();
      if (atCellEnd()) {
        return new Cell(inner, start, bufferOffset + position, true);
      }
      if (line != opened || inner.indexOf(delimiter) >= 0) {
        throw new InvalidDatasetException(
            file.at(opened),
            "A quoted cell that begins here has a lone quote on line "
                + line
                + ". Close the cell, or double the quotes within it.");
      }
      // The cell is not quoted but starts with a quotation, as in: "Hamlet" is by whom?
      text.insert(0, spaces + '"' + inner.replace("\"", "\"\"") + '"');
    }
    while (!atCellEnd()) {
      append(take(), opened);
    }
    return new Cell(text.toString(), start, bufferOffset + position, false);
  }

  private void takeSpaces() throws IOException {
    while (peek() == ' ') {
      append(take(), line);
    }
  }

  private String quoted(int opened) throws IOException {
    take();
    text.setLength(0);
    while (true) {
      int c = take();
      if (c == END) {
        throw new InvalidDatasetException(
            file.at(opened), "A quote that opens here is never closed. Close it, or double it.");
      }
      if (c == '"') {
        if (peek() != '"') {
          return text.toString();
        }
        take();
      }
      append(c, opened);
    }
  }

  private void append(int c, int opened) {
    if (text.append((char) c).length() > RowLimits.MAX_RAW_CHARS) {
      throw new InvalidDatasetException(file.at(opened), "This row " + RowLimits.TOO_LARGE);
    }
  }

  private boolean atCellEnd() throws IOException {
    int c = peek();
    return c == delimiter || c == '\n' || c == '\r' || c == END;
  }

  private int take() throws IOException {
    int c = peek();
    if (c != END) {
      position++;
    }
    if (c == '\n' || (c == '\r' && peek() != '\n')) {
      line++;
    }
    return c;
  }

  private int peek() throws IOException {
    if (position == limit) {
      bufferOffset += limit;
      position = 0;
      limit = Math.max(0, reader.read(buffer));
    }
    return position < limit ? buffer[position] : END;
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }
}
