package dev.evalsync.formats.csv;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.columns.ColumnMapping;
import dev.evalsync.formats.columns.ColumnMapping.Role;
import dev.evalsync.formats.columns.ColumnNames;
import dev.evalsync.formats.io.Splice;
import dev.evalsync.formats.io.TextFile;
import dev.evalsync.formats.rows.RowLayout;
import dev.evalsync.formats.shapes.ToolShapes;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;

/** Lays out new rows in a table. A value that has no column gets a new one at the end. */
final class CsvLayout implements RowLayout {
  private final TextFile file;
  private final String text;
  private final CsvHeader header;
  private final Fields fields;
  private final List<String> keys;
  private final Set<String> json;

  CsvLayout(TextFile file, String text, CsvHeader header, Fields fields) {
    this.file = file;
    this.text = text;
    this.header = header;
    this.fields = fields;
    this.keys = new ArrayList<>(header.keys());
    this.json = new HashSet<>(header.json());
  }

  @Override
  public String text(Example row) {
    ObjectNode rest = row.toJson().deepCopy();
    List<ColumnMapping.Column> columns =
        new ColumnMapping(keys, fields, false, ToolShapes.ALL).all();
    Map<String, JsonNode> cells = new HashMap<>();
    // A column for a whole part comes last, and holds the keys that have no column of their own.
    Set<Role> wholeParts = Set.of(Role.OUTPUTS, Role.METADATA);
    columns.stream()
        .sorted(Comparator.comparing(column -> wholeParts.contains(column.role())))
        .forEach(column -> cells.put(column.key(), take(column, rest)));
    BiConsumer<String, JsonNode> add =
        (key, value) -> {
          if (!Json.isBlank(value)) {
            keys.add(key);
            cells.put(key, value);
            if (!value.isTextual() && !key.equals("tags")) {
              json.add(key);
            }
          }
        };
    add.accept("id", rest.path("id"));
    for (String part : List.of("inputs", "outputs", "metadata")) {
      rest.path(part).forEachEntry((key, value) -> add.accept(title(part, key), value));
    }
    add.accept("tags", rest.path("tags"));
    return keys.stream()
        .map(key -> cell(key, cells.getOrDefault(key, MissingNode.getInstance())))
        .collect(Collectors.joining(String.valueOf(header.delimiter())));
  }

  private static String title(String part, String key) {
    boolean usual =
        part.equals("outputs")
            ? key.equals(Example.NOTES) || key.equals(Example.EXPECTED)
            : part.equals("metadata") && ColumnNames.metadataKey(key).equals(Optional.of(key));
    return usual ? key : part + "." + key;
  }

  private static JsonNode take(ColumnMapping.Column column, ObjectNode rest) {
    return switch (column.role()) {
      case ID -> remove(rest, "id");
      case TAGS -> remove(rest, "tags");
      case OUTPUTS -> remove(rest, "outputs");
      case METADATA -> remove(rest, "metadata");
      case INPUT ->
          ColumnNames.normalize(column.key()).equals("inputs")
              ? remove(rest, "inputs")
              : remove(rest.path("inputs"), "input");
      case IN_INPUTS -> remove(rest.path("inputs"), column.name());
      case EXPECTED, NOTES, IN_OUTPUTS -> remove(rest.path("outputs"), column.name());
      case IN_METADATA, OTHER -> remove(rest.path("metadata"), column.name());
      case ASSERTION, CRITERIA -> MissingNode.getInstance();
    };
  }

  private static JsonNode remove(JsonNode from, String key) {
    JsonNode value = from.path(key);
    if (from instanceof ObjectNode object) {
      object.remove(key);
    }
    return value;
  }

  private String cell(String key, JsonNode value) {
    String cell =
        Json.isBlank(value) ? "" : json.contains(key) ? Json.write(value) : Json.text(value);
    String guarded = CsvCells.guard(cell);
    if (!header.exported() && !guarded.equals(cell)) {
      throw new InvalidDatasetException(
          file.at(0), "A spreadsheet would take the row's " + key + " for a formula.");
    }
    return CsvCells.quoteNew(guarded, header.delimiter());
  }

  @Override
  public Splice append(List<String> rows) {
    return Splice.insertLines(text, text.length(), rows);
  }

  @Override
  public List<Splice> makeRoom() throws IOException {
    List<Splice> splices = new ArrayList<>();
    String gap = header.delimiter() + (header.padded() ? " " : "");
    StringBuilder titles = new StringBuilder();
    for (String key : keys.subList(header.keys().size(), keys.size())) {
      String title = json.contains(key) ? key + CsvHeader.JSON_SUFFIX : key;
      titles.append(gap).append(CsvCells.quote(title, header.delimiter(), false));
    }
    try (CsvReader reader = new CsvReader(file, header.delimiter())) {
      for (CsvReader.Row line = reader.next(); line != null; line = reader.next()) {
        if (line.texts().equals(header.line().texts())) {
          splices.add(Splice.insert(line.end(), titles.toString()));
        } else {
          header.padding(line, keys.size()).ifPresent(splices::add);
        }
      }
    }
    return splices;
  }
}
