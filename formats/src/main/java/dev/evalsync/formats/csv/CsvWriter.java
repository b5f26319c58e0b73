package dev.evalsync.formats.csv;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Writes a column for each key, such as {@code outputs.notes}. One that holds anything but text is
 * marked {@code :json}, so that types come back.
 */
final class CsvWriter {
  private static final Pattern PLAIN_KEY =
      Pattern.compile("[\\p{L}\\p{N}_.-]+( [\\p{L}\\p{N}_.-]+)*");

  private record Column(String title, Function<Example, String> cell) {}

  private CsvWriter() {}

  static void write(List<Example> rows, PrintWriter out) {
    List<Column> columns = new ArrayList<>(List.of(new Column("id", Example::id)));
    columns.addAll(columns("inputs", Example::inputs, rows));
    columns.addAll(columns("outputs", Example::outputs, rows));
    columns.addAll(columns("metadata", Example::metadata, rows));
    boolean plainTags =
        rows.stream().flatMap(row -> row.tags().stream()).allMatch(PLAIN_KEY.asMatchPredicate());
    columns.add(
        new Column(
            "tags",
            row ->
                plainTags ? String.join(", ", row.tags()) : Json.write(row.toJson().path("tags"))));
    line(columns.stream().map(Column::title), out);
    rows.forEach(row -> line(columns.stream().map(column -> column.cell.apply(row)), out));
  }

  private static List<Column> columns(
      String name, Function<Example, ObjectNode> part, List<Example> rows) {
    Map<String, Boolean> textual = new LinkedHashMap<>();
    for (Example row : rows) {
      for (Map.Entry<String, JsonNode> entry : part.apply(row).properties()) {
        boolean text = entry.getValue().isTextual() && !entry.getValue().asText().isBlank();
        textual.merge(entry.getKey(), text, Boolean::logicalAnd);
      }
    }
    if (textual.isEmpty() && !name.equals("metadata")) {
      textual.put(name.equals("inputs") ? "input" : Example.NOTES, true);
    }
    if (!textual.keySet().stream().allMatch(PLAIN_KEY.asMatchPredicate())) {
      return List.of(new Column(name + CsvHeader.JSON_SUFFIX, row -> Json.write(part.apply(row))));
    }
    List<Column> columns = new ArrayList<>();
    for (Map.Entry<String, Boolean> key : textual.entrySet()) {
      boolean text = key.getValue();
      String title = name + "." + key.getKey() + (text ? "" : CsvHeader.JSON_SUFFIX);
      columns.add(new Column(title, row -> cell(part.apply(row).path(key.getKey()), text)));
    }
    return columns;
  }

  private static String cell(JsonNode value, boolean asText) {
    return asText || value.isMissingNode() ? value.asText() : Json.write(value);
  }

  private static void line(Stream<String> cells, PrintWriter out) {
    Stream<String> quoted = cells.map(text -> CsvCells.quoteNew(CsvCells.guard(text), ','));
    out.append(quoted.collect(Collectors.joining(",", "", "\n")));
  }
}
