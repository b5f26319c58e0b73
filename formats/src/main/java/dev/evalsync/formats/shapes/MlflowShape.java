package dev.evalsync.formats.shapes;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.columns.ColumnMapping;
import dev.evalsync.formats.columns.ColumnNames;
import dev.evalsync.formats.columns.JsonPaths;
import dev.evalsync.formats.columns.Reading;
import dev.evalsync.formats.columns.ToolShape;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.List;

/**
 * MLflow's evaluation records, where {@code outputs} is what the model replied and {@code
 * expectations} is what it should have. Other rows that set a reference beside their outputs are
 * read alike.
 */
final class MlflowShape implements ToolShape {
  private static final String EXPECTATIONS = "expectations";
  private static final String OUTPUTS = "outputs";

  @Override
  public List<ObjectNode> rewrite(ObjectNode row, Reading reading) {
    JsonNode expectations = JsonPaths.unpacked(row.path(EXPECTATIONS));
    if (!expectations.isObject() && !(row.has(OUTPUTS) && hasReferenceBeside(row))) {
      return List.of(row);
    }
    ObjectNode plain = Json.object().setAll(row);
    if (row.has(OUTPUTS) && !reading.isNamedByUser("expected")) {
      JsonNode outputs = plain.remove(OUTPUTS);
      if (outputs.has(Example.NOTES)) {
        plain.putIfAbsent(Example.NOTES, outputs.path(Example.NOTES));
      }
      plain.set(
          "recorded_outputs",
          outputs.isObject()
              ? JsonPaths.without((ObjectNode) outputs, List.of(Example.NOTES))
              : outputs);
      if (row.has("reference_outputs")) {
        plain.set(OUTPUTS, plain.remove("reference_outputs"));
        reading.took("expected", "reference_outputs");
      }
    } else if (row.has(OUTPUTS) && expectations.isObject()) {
      plain.set("recorded_outputs", plain.remove(OUTPUTS));
    }
    if (expectations.isObject()) {
      plain.remove(EXPECTATIONS);
      expectations.forEachEntry(
          (key, value) -> {
            String column = EXPECTATIONS + "." + key;
            boolean reference =
                ColumnNames.is("expected", key)
                    && !plain.has(Example.EXPECTED)
                    && !reading.isNamedByUser("expected");
            plain.set(reference ? Example.EXPECTED : column, value);
            if (reference) {
              reading.took("expected", column);
            }
          });
    }
    return List.of(plain);
  }

  /**
   * Beside {@code outputs} that are a map, such as evalsync's own, another reference is only a
   * stray column.
   */
  private static boolean hasReferenceBeside(ObjectNode row) {
    return row.has("reference_outputs")
        || row.has("trace")
        || (row.path(OUTPUTS).isTextual()
            && ColumnMapping.keysOf(row).stream()
                .anyMatch(
                    key -> ColumnNames.isPlainlyReference(key) && !Json.isBlank(row.path(key))));
  }

  /** The older layout has {@code request}, {@code response} and the expectations side by side. */
  @Override
  public void claimColumns(ColumnMapping columns) {
    boolean older = columns.hasColumn("request");
    for (String key : columns.unclaimed()) {
      String name = key.replace(EXPECTATIONS + ".", "");
      if ((older || !name.equals(key))
          && (name.equals("expected_facts") || name.equals("guidelines"))) {
        columns.claim(
            key,
            ColumnMapping.Role.CRITERIA,
            name.equals("guidelines")
                ? "The answer follows these guidelines"
                : "The answer states these facts");
        columns.expectRecordedReply();
      }
    }
  }
}
