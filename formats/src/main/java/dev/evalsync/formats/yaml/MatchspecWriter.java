package dev.evalsync.formats.yaml;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.DatasetTitle;
import dev.evalsync.formats.shapes.MatchspecShape;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.io.PrintWriter;
import java.util.List;
import java.util.Optional;

/** Writes matchspec's YAML, where {@code input} and {@code expected} are always text. */
final class MatchspecWriter {
  private MatchspecWriter() {}

  static void write(DatasetTitle title, List<Example> rows, PrintWriter out) {
    out.append("version: 1\nname: ")
        .append(Yaml.scalar(title.name()))
        .append(
            title.description().isEmpty()
                ? ""
                : "\ndescription: " + Yaml.scalar(title.description()))
        .append(rows.isEmpty() ? "\nexamples: []\n" : "\nexamples:\n");
    for (Example row : rows) {
      String lines = Yaml.blockMap(example(row), "\n    ", 2, true);
      out.append("  - ").append(lines.stripLeading()).append('\n');
    }
  }

  private static ObjectNode example(Example row) {
    ObjectNode metadata = Json.object();
    ArrayNode encoded = Json.array();
    Optional<String> input = loneText(row.inputs(), "input");
    Optional<String> expected =
        row.reference().isEmpty() ? Optional.of("") : loneText(row.reference(), Example.EXPECTED);
    if (input.isEmpty()) {
      encoded.add("input");
    }
    if (expected.isEmpty() || row.metadata().has(Example.NOTES)) {
      encoded.add("expected");
      expected = Optional.empty();
    } else if (row.outputs().has(Example.NOTES)) {
      metadata.set(Example.NOTES, row.outputs().path(Example.NOTES));
    }
    metadata.setAll(row.metadata());
    if (!encoded.isEmpty()) {
      metadata.set(MatchspecShape.JSON_FIELDS, encoded);
    }
    ObjectNode example =
        Json.object()
            .put("id", row.id())
            .put("input", input.orElseGet(() -> Json.write(row.inputs())))
            .put("expected", expected.orElseGet(() -> Json.write(row.outputs())));
    if (!metadata.isEmpty()) {
      example.set("metadata", metadata);
    }
    if (!row.tags().isEmpty()) {
      row.tags().forEach(example.putArray("tags")::add);
    }
    return example;
  }

  private static Optional<String> loneText(ObjectNode part, String key) {
    JsonNode value = part.path(key);
    return part.size() == 1 && value.isTextual() && !value.asText().isBlank()
        ? Optional.of(value.asText())
        : Optional.empty();
  }
}
