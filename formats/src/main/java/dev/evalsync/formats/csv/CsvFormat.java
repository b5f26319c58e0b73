package dev.evalsync.formats.csv;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.formats.DatasetWriter;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.Location;
import dev.evalsync.formats.Problem;
import dev.evalsync.formats.Remarks;
import dev.evalsync.formats.columns.ColumnMapping;
import dev.evalsync.formats.columns.ColumnNames;
import dev.evalsync.formats.io.Splice;
import dev.evalsync.formats.io.TextFile;
import dev.evalsync.formats.json.JsonEditor;
import dev.evalsync.formats.rows.ChangeQueue;
import dev.evalsync.formats.rows.RawRow;
import dev.evalsync.formats.rows.RowChange;
import dev.evalsync.formats.rows.RowLayout;
import dev.evalsync.formats.rows.RowSink;
import dev.evalsync.formats.rows.StreamingFormat;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Tables. Every cell is text, unless its column is one that holds JSON. */
public enum CsvFormat implements StreamingFormat {
  COMMAS("csv", ','),
  TABS("tsv", '\t');

  private static final Set<String> OBJECT_COLUMNS =
      Set.of("inputs", "outputs", "metadata", "additional_metadata");
  private static final Pattern BETWEEN_TAGS = Pattern.compile("[,;|\\n]");

  private final String ending;

  /** Tried first; the header decides which delimiter the file really has. */
  private final char usualDelimiter;

  CsvFormat(String ending, char usualDelimiter) {
    this.ending = ending;
    this.usualDelimiter = usualDelimiter;
  }

  @Override
  public List<String> endings() {
    return List.of(ending);
  }

  @Override
  public Structure structure() {
    return Structure.TABLE;
  }

  @Override
  public Optional<DatasetWriter> writer() {
    return this == COMMAS
        ? Optional.of((title, rows, out) -> CsvWriter.write(rows, out))
        : Optional.empty();
  }

  @Override
  public RowLayout layout(TextFile file, Fields fields, int lastRowLine) throws IOException {
    CsvHeader header =
        CsvHeader.find(file, usualDelimiter, fields)
            .orElseThrow(() -> new InvalidDatasetException(file.at(0), "The table has no header."));
    return new CsvLayout(file, file.text(), header, fields);
  }

  @Override
  public void parse(TextFile file, Fields fields, RowSink sink) throws IOException {
    CsvHeader header = CsvHeader.find(file, usualDelimiter, fields).orElse(null);
    if (header == null) {
      return;
    }
    List<String> names = header.keys().stream().map(ColumnNames::normalize).toList();
    List<String> titles = header.line().texts();
    CsvSlips slips = new CsvSlips(file, header);
    try (CsvReader reader = new CsvReader(file, header.delimiter())) {
      for (CsvReader.Row line = reader.next(); line != null; line = reader.next()) {
        Location at = file.at(line.number());
        if (line.filledCells() == 0
            || line.number() == header.line().number()
            || CsvSlips.isCodeFence(line)) {
          continue;
        }
        if (line.number() < header.line().number()) {
          sink.warn(at, "Left out, as it stands above the header.");
        } else if (line.cells().size() > names.size()
            && line.cells().stream().skip(names.size()).anyMatch(cell -> !cell.text().isBlank())) {
          String delimiter =
              header.delimiter() == '\t' ? "a tab" : "\"" + header.delimiter() + "\"";
          sink.problem(
              at,
              "This row has %d cells, and the header has %d. Give each column a name, and in a text file put quotes around a cell that holds %s."
                  .formatted(line.cells().size(), names.size(), delimiter));
        } else if (titles.size() > 1
            && line.cells().get(0).text().strip().equals(titles.get(0))
            && line.texts().equals(titles)) {
          sink.warn(at, "Left out, as it repeats the header.");
        } else if (slips.isTotal(line)) {
          sink.find(
              Remarks.Finding.DOUBTFUL_READ,
              at,
              "Left out, as \"%s\" looks like a total and not a row. Take the line out."
                  .formatted(line.text(0).strip()));
        } else {
          try {
            int offset = line.cells().get(0).start();
            List<Problem> doubts =
                slips.doubt(line).map(why -> new Problem(at, why)).stream().toList();
            sink.row(
                new RawRow(row(header, names, line), at, offset, RawRow.Kind.CELLS)
                    .withDoubts(doubts));
          } catch (JsonProcessingException e) {
            sink.problem(
                at, "A cell of a :json column is not valid JSON. Put its text in double quotes.");
          }
        }
      }
    }
  }

  private static ObjectNode row(CsvHeader header, List<String> names, CsvReader.Row line)
      throws JsonProcessingException {
    ObjectNode row = Json.object();
    for (int i = 0; i < names.size(); i++) {
      String key = header.keys().get(i);
      String text = line.text(i);
      if (!text.isBlank()) {
        text = header.padded() && !line.cells().get(i).quoted() ? text.strip() : text;
        text = header.exported() ? CsvCells.unguard(text) : withDecimalPoint(names.get(i), text);
        row.set(key, header.json().contains(key) ? Json.parse(text) : value(names.get(i), text));
      } else if (header.isNamed(i)) {
        row.set(key, MissingNode.getInstance());
      }
    }
    return row;
  }

  /** A score lies between 0 and 1, so a comma in it can only be a spreadsheet's decimal one. */
  private static String withDecimalPoint(String name, String text) {
    return name.equals(Example.MIN_SCORE) && text.matches("[01],\\d+")
        ? text.replace(',', '.')
        : text;
  }

  private static JsonNode value(String name, String text) {
    boolean tags = name.equals("tags");
    if ((tags || OBJECT_COLUMNS.contains(name))
        && text.stripLeading().startsWith(tags ? "[" : "{")) {
      try {
        return Json.parse(text);
      } catch (JsonProcessingException e) {
        // The cell only begins like JSON, and is read as text below.
      }
    }
    if (!tags) {
      return TextNode.valueOf(text);
    }
    ArrayNode list = Json.array();
    BETWEEN_TAGS.splitAsStream(text).map(String::strip).forEach(list::add);
    return list;
  }

  /** New columns go at the end. Rows that do not change only gain an empty cell for each. */
  @Override
  public void edit(
      TextFile file, Fields fields, Iterable<RowChange> changes, Consumer<Splice> splices)
      throws IOException {
    CsvHeader header = CsvHeader.find(file, usualDelimiter, fields).orElseThrow();
    List<String> keys = new ArrayList<>(header.keys());
    Map<Integer, String> titles = new HashMap<>();

    for (RowChange change : changes) {

      for (String key : change.values().keySet()) {
        if (change.parent().isEmpty() && !keys.contains(key)) {
          titles.put(keys.size(), key);
          keys.add(key);
        }
      }
    }
    List<String> oldTitles = header.line().texts();
    ChangeQueue queue = new ChangeQueue(changes);
    try (CsvReader reader = new CsvReader(file, header.delimiter())) {
      for (CsvReader.Row line = reader.next(); line != null; line = reader.next()) {
        List<RowChange> inRow = queue.take(line.cells().get(0).start());
        if (!inRow.isEmpty()) {
          write(header, line, cells(header, keys, line, inRow), keys.size()).forEach(splices);
        } else if (line.texts().equals(oldTitles)) {
          write(header, line, titles, keys.size()).forEach(splices);
        } else {
          header.padding(line, keys.size()).ifPresent(splices);
        }
      }
    }
  }

  private static Map<Integer, String> cells(
      CsvHeader header, List<String> keys, CsvReader.Row line, List<RowChange> changes) {
    Map<Integer, String> cells = new HashMap<>();
    for (RowChange change : changes) {
      if (change.parent().isEmpty()) {
        for (Map.Entry<String, JsonNode> value : change.values().entrySet()) {
          boolean json = header.json().contains(value.getKey());
          String text = json ? Json.write(value.getValue()) : cell(value.getValue());
          cells.put(keys.indexOf(value.getKey()), header.exported() ? CsvCells.guard(text) : text);
        }
      } else {
        int column = keys.indexOf(change.parent().get(0));
        String old = line.text(column);
        String json = old.strip().startsWith("{") ? old : "{}";
        cells.put(
            column, Splice.apply(json, new JsonEditor(json).set(0, List.of(), change.values())));
      }
    }
    return cells;
  }

  /** Tags stand between commas, unless one of them holds a separator. */
  private static String cell(JsonNode value) {
    List<String> tags = value.valueStream().map(JsonNode::asText).toList();
    return value.isArray() && tags.stream().noneMatch(BETWEEN_TAGS.asPredicate())
        ? String.join(", ", tags)
        : Json.text(value);
  }

  private static List<Splice> write(
      CsvHeader header, CsvReader.Row line, Map<Integer, String> cells, int width) {
    char delimiter = header.delimiter();
    boolean allQuoted = header.line().cells().stream().allMatch(CsvReader.Cell::quoted);
    List<Splice> splices = new ArrayList<>();

    // A short row stays short where the header does not grow.
    int end =
        width > header.keys().size()
            ? width
            : cells.keySet().stream().mapToInt(column -> column + 1).max().orElse(0);
    for (int column = 0; column < end; column++) {
      String text = cells.get(column);
      // Keep the space after each delimiter, since it decides whether cells are trimmed.
      String space = header.padded() && column > 0 && text != null ? " " : "";
      if (column >= line.cells().size()) {
        String cell = CsvCells.quote(requireNonNullElse(text, ""), delimiter, allQuoted);
        splices.add(Splice.insert(line.end(), delimiter + space + cell));
      } else if (text != null) {
        CsvReader.Cell old = line.cells().get(column);
        String cell = CsvCells.quote(text, delimiter, old.quoted());
        splices.add(new Splice(old.start(), old.end(), space + cell));
      }
    }
    return splices;
  }

  /** Whether the table has a header that names a column for the input. */
  public boolean hasInput(TextFile file, Fields fields) throws IOException {
    return CsvHeader.find(file, usualDelimiter, fields)
        .filter(header -> ColumnMapping.hasInput(header.keys(), fields))
        .isPresent();
  }
}
