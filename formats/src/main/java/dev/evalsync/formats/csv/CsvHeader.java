package dev.evalsync.formats.csv;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.formats.Fields;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.columns.ColumnMapping;
import dev.evalsync.formats.columns.ColumnNames;
import dev.evalsync.formats.io.Splice;
import dev.evalsync.formats.io.TextFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A table's delimiter and header line. Both are found by looking for known column names.
 *
 * @param keys a distinct name for each column
 * @param json the columns whose cells are JSON, by their {@code :json} suffix
 * @param exported whether {@code export} wrote it, and so guarded cells that look like formulas
 * @param padded whether a space follows each delimiter, as people type it
 */
record CsvHeader(
    char delimiter,
    CsvReader.Row line,
    List<String> keys,
    Set<String> json,
    boolean exported,
    boolean padded) {
  static final String JSON_SUFFIX = ":json";

  private static final int LINES_SEARCHED = 20;
  private static final String DELIMITERS = ",;\t|";

  /** A line that may be the header, with how many of its names are known. */
  private record Candidate(char delimiter, CsvReader.Row line, long known) {
    boolean beats(@Nullable Candidate other) {
      return other == null
          || known > other.known
          || (known == other.known && line.filledCells() > other.line.filledCells());
    }
  }

  static Optional<CsvHeader> find(TextFile file, char usualDelimiter, Fields fields)
      throws IOException {
    Candidate best = null;
    InvalidDatasetException unreadable = null;
    for (int i = -1; i < DELIMITERS.length() && (best == null || best.known < 2); i++) {
      char delimiter = i < 0 ? usualDelimiter : DELIMITERS.charAt(i);
      try (CsvReader reader = new CsvReader(file, delimiter)) {
        int widest = 0;
        int seen = 0;
        for (CsvReader.Row line = reader.next();
            line != null && seen < LINES_SEARCHED;
            line = reader.next()) {
          if (line.filledCells() == 0) {
            continue;
          }
          Candidate next = new Candidate(delimiter, line, known(line, fields));
          // A title above the header has one cell. Below a wider line, a header needs two known
          // names.
          if ((widest == 0 || next.known >= 2 || (widest == 1 && line.filledCells() > 1))
              && next.beats(best)) {
            best = next;
          }
          widest = Math.max(widest, line.filledCells());
          // A title can hold a known name too, so only a full line with several ends the search.
          seen += next.known > 1 && line.filledCells() == line.cells().size() ? LINES_SEARCHED : 1;
        }
      } catch (InvalidDatasetException e) {
        unreadable = requireNonNullElse(unreadable, e);
      }
    }
    if (best == null && unreadable != null) {
      throw unreadable;
    }
    return Optional.ofNullable(best).map(found -> of(file, found));
  }

  private static long known(CsvReader.Row line, Fields fields) {
    List<String> names = line.texts().stream().map(CsvHeader::withoutSuffix).toList();
    return ColumnMapping.hasInput(names, fields)
        ? names.stream().filter(name -> ColumnNames.isKnown(name, fields)).count()
        : 0;
  }

  private static CsvHeader of(TextFile file, Candidate found) {
    List<String> keys = new ArrayList<>();
    Set<String> json = new HashSet<>();
    for (String name : found.line.texts()) {
      String key = name.isEmpty() ? "column_" + (keys.size() + 1) : withoutSuffix(name);
      if (keys.contains(key)) {
        if (ColumnNames.isKnown(key, Fields.NONE)) {
          throw new InvalidDatasetException(
              file.at(found.line.number()), "Two columns are called \"" + key + "\". Rename one.");
        }
        key += "_" + (keys.size() + 1);
      }
      keys.add(key);
      if (name.endsWith(JSON_SUFFIX)) {
        json.add(key);
      }
    }
    boolean exported =
        json.contains("inputs") || keys.stream().anyMatch(key -> key.startsWith("inputs."));
    List<CsvReader.Cell> cells = found.line.cells();
    boolean padded =
        cells.size() > 1 && cells.stream().skip(1).allMatch(cell -> cell.text().startsWith(" "));
    return new CsvHeader(found.delimiter, found.line, keys, json, exported, padded);
  }

  private static String withoutSuffix(String name) {
    return name.endsWith(JSON_SUFFIX)
        ? name.substring(0, name.length() - JSON_SUFFIX.length())
        : name;
  }

  /**
   * The empty cells that keep a line as wide as the header when that grows to {@code width}, since
   * strict readers refuse a short row. A shorter line, such as a title, stays as it is. A longer
   * one stays longer if nothing else would show that its cells have shifted.
   */
  Optional<Splice> padding(CsvReader.Row other, int width) {
    boolean empty = other.cells().get(0).start() == other.end();
    boolean fits =
        other.cells().size() == keys.size()
            || (other.cells().size() > keys.size() && !CsvSlips.splitsSentence(this, other));
    return empty || !fits || width == keys.size()
        ? Optional.empty()
        : Optional.of(
            Splice.insert(other.end(), String.valueOf(delimiter).repeat(width - keys.size())));
  }

  boolean isNamed(int column) {
    return !line.cells().get(column).text().isBlank();
  }
}
