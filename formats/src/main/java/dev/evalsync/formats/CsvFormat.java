package dev.evalsync.formats;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.schemas.events.Change;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * A table. Every cell is text, unless its column is one that holds JSON.
 *
 * @param usual the delimiter that the file's ending suggests
 */
record CsvFormat(char usual) implements Format {
  private static final Set<String> OBJECT_COLUMNS =
      Set.of("inputs", "outputs", "metadata", "additional_metadata");
  private static final Pattern BETWEEN_TAGS = Pattern.compile("[,;|\\n]");

  @Override
  public void parse(TextFile file, Fields fields, Sink sink) throws IOException {
    CsvHeader header = CsvHeader.find(file, usual, fields).orElse(null);
    if (header == null) {
      return;
    }
    List<String> names = header.keys().stream().map(ColumnNames::normal).toList();
    List<String> titles = header.line().texts();
    try (CsvRecords records = new CsvRecords(file, header.delimiter())) {
      for (CsvRecords.Line line = records.next(); line != null; line = records.next()) {
        Location at = file.at(line.number());
        if (line.filled() == 0 || line.number() == header.line().number()) {
          continue;
        }
        if (line.number() < header.line().number()) {
          sink.warn(
              at,
              "Left out, as it stands above the header on line " + header.line().number() + ".");
        } else if (line.cells().size() > names.size()
            && line.cells().stream().skip(names.size()).anyMatch(cell -> !cell.text().isBlank())) {
          sink.problem(
              at,
              "This row has %d cells, and the header has %d. Put quotes around a cell that holds %s."
                  .formatted(
                      line.cells().size(),
                      names.size(),
                      header.delimiter() == '\t' ? "a tab" : "\"" + header.delimiter() + "\""));
        } else if (titles.size() > 1
            && line.cells().get(0).text().strip().equals(titles.get(0))
            && line.texts().equals(titles)) {
          sink.warn(at, "Left out, as it repeats the header.");
        } else {
          try {
            sink.row(
                new Written(
                    row(header, names, line), at, line.cells().get(0).start(), Written.Kind.CELLS));
          } catch (JsonProcessingException e) {
            sink.problem(
                at, "A cell of a :json column is not valid JSON. Put its text in double quotes.");
          }
        }
      }
    }
  }

  private static ObjectNode row(CsvHeader header, List<String> names, CsvRecords.Line line)
      throws JsonProcessingException {
    ObjectNode row = Json.object();
    for (int i = 0; i < names.size(); i++) {
      String key = header.keys().get(i);
      String text = i < line.cells().size() ? line.cells().get(i).text() : "";
      if (!text.isBlank()) {
        text = header.padded() && !line.cells().get(i).quoted() ? text.strip() : text;
        text = header.exported() ? CsvCells.unguard(text) : withPoint(names.get(i), text);
        row.set(key, header.json().contains(key) ? Json.parse(text) : value(names.get(i), text));
      } else if (header.isNamed(i)) {
        row.set(key, MissingNode.getInstance());
      }
    }
    return row;
  }

  /** A score lies between 0 and 1, so a comma in it can only be a spreadsheet's decimal one. */
  private static String withPoint(String name, String text) {
    return name.equals(Example.MIN_SCORE) && text.matches("[01],\\d+")
        ? text.replace(',', '.')
        : text;
  }

  private static JsonNode value(String name, String text) {
    if (name.equals("tags")) {
      return parsed(text, "[")
          .orElseGet(
              () -> {
                ArrayNode tags = Json.array();
                BETWEEN_TAGS.splitAsStream(text).map(String::strip).forEach(tags::add);
                return tags;
              });
    }
    return (OBJECT_COLUMNS.contains(name) ? parsed(text, "{") : Optional.<JsonNode>empty())
        .orElseGet(() -> TextNode.valueOf(text));
  }

  private static Optional<JsonNode> parsed(String text, String opening) {
    try {
      return text.stripLeading().startsWith(opening)
          ? Optional.of(Json.parse(text))
          : Optional.empty();
    } catch (JsonProcessingException e) {
      return Optional.empty();
    }
  }

  /** New columns go at the end. Rows that do not change only gain an empty cell for each. */
  @Override
  public List<Splice> edit(TextFile file, Fields fields, List<Change> changes) throws IOException {
    CsvHeader header = CsvHeader.find(file, usual, fields).orElseThrow();
    List<String> keys = new ArrayList<>(header.keys());
    Map<Integer, String> titles = new HashMap<>();
    Map<Integer, List<Change>> byOffset = new HashMap<>();
    for (Change change : changes) {
      byOffset.computeIfAbsent(change.row().offset(), offset -> new ArrayList<>()).add(change);
      for (String key : change.values().keySet()) {
        if (change.parent().isEmpty() && !keys.contains(key)) {
          titles.put(keys.size(), key);
          keys.add(key);
        }
      }
    }
    List<String> oldTitles = header.line().texts();
    List<Splice> splices = new ArrayList<>();
    try (CsvRecords records = new CsvRecords(file, header.delimiter())) {
      for (CsvRecords.Line line = records.next(); line != null; line = records.next()) {
        List<Change> inRow = byOffset.get(line.cells().get(0).start());
        if (inRow != null) {
          splices.addAll(write(header, line, cells(header, keys, line, inRow), keys.size()));
        } else if (line.texts().equals(oldTitles)) {
          splices.addAll(write(header, line, titles, keys.size()));
        } else {
          header.padding(line, keys.size()).ifPresent(splices::add);
        }
      }
    }
    return splices;
  }

  private static Map<Integer, String> cells(
      CsvHeader header, List<String> keys, CsvRecords.Line line, List<Change> changes) {
    Map<Integer, String> cells = new HashMap<>();
    for (Change change : changes) {
      if (change.parent().isEmpty()) {
        change
            .values()
            .forEach(
                (key, value) -> {
                  String text =
                      header.json().contains(key) ? Json.write(TextNode.valueOf(value)) : value;
                  cells.put(keys.indexOf(key), header.exported() ? CsvCells.guard(text) : text);
                });
      } else {
        int column = keys.indexOf(change.parent().get(0));
        String old = column < line.cells().size() ? line.cells().get(column).text() : "";
        String json = old.strip().startsWith("{") ? old : "{}";
        cells.put(
            column, Splice.apply(json, new JsonEditor(json).set(0, List.of(), change.values())));
      }
    }
    return cells;
  }

  private static List<Splice> write(
      CsvHeader header, CsvRecords.Line line, Map<Integer, String> cells, int width) {
    char delimiter = header.delimiter();
    boolean allQuoted = header.line().cells().stream().allMatch(CsvRecords.Cell::quoted);
    List<Splice> splices = new ArrayList<>();

    for (int column = 0; column < width; column++) {
      String text = cells.get(column);
      // A header that lost its spacing would change how every cell is read.
      String space = header.padded() && column > 0 && text != null ? " " : "";
      if (column >= line.cells().size()) {
        splices.add(
            Splice.insert(
                line.end(),
                delimiter
                    + space
                    + CsvCells.quote(requireNonNullElse(text, ""), delimiter, allQuoted)));
      } else if (text != null) {
        CsvRecords.Cell old = line.cells().get(column);
        splices.add(
            new Splice(
                old.start(), old.end(), space + CsvCells.quote(text, delimiter, old.quoted())));
      }
    }
    return splices;
  }
}
