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
  private static final String PREFIX = EXPECTATIONS + ".";

  private static final String OUTPUTS = "outputs";

  @Override
  public List<ObjectNode> rewrite(ObjectNode row, Reading reading) {
    if (!row.has(EXPECTATIONS)
        && !(row.has(OUTPUTS) && hasReferenceBeside(row))
        && row.properties().stream().noneMatch(entry -> entry.getKey().startsWith(PREFIX))) {
      return List.of(row);
    }
    ObjectNode plain = Json.object().setAll(row);
    boolean mlflow = flattenExpectations(plain);
    // Outputs that have the key "expected" are evalsync's own, whatever stands beside them.
    if (row.has(OUTPUTS)
        && !row.path(OUTPUTS).has(Example.EXPECTED)
        && (mlflow || hasReferenceBeside(row))) {
      JsonNode outputs = plain.remove(OUTPUTS);
      if (outputs instanceof ObjectNode own && own.has(Example.NOTES)) {
        plain.putIfAbsent(Example.NOTES, own.path(Example.NOTES));
        outputs = JsonPaths.without(own, List.of(Example.NOTES));
      }
      plain.set("recorded_outputs", outputs);
      if (row.has("reference_outputs")) {
        plain.set(OUTPUTS, plain.remove("reference_outputs"));
        reading.took("expected", "reference_outputs");
      }
    }
    if (!plain.has(OUTPUTS) && !plain.has(Example.EXPECTED) && !reading.isNamedByUser("expected")) {
      ColumnMapping.keysOf(plain).stream()
          .filter(
              key ->
                  key.startsWith(PREFIX)
                      && ColumnNames.is("expected", key.substring(PREFIX.length())))
          .findFirst()
          .ifPresent(
              key -> {
                plain.set(Example.EXPECTED, plain.remove(key));
                reading.took("expected", key);
              });
    }
    return List.of(plain);
  }

  /** Gives each expectation a column, as a table has them. Returns whether the row is MLflow's. */
  private static boolean flattenExpectations(ObjectNode row) {
    JsonNode expectations = JsonPaths.unpacked(row.path(EXPECTATIONS));
    boolean listed = expectations.path(0).has("name") && expectations.path(0).has("value");
    if (expectations.isObject() || listed) {
      row.remove(EXPECTATIONS);
      expectations.forEachEntry((key, value) -> row.set(PREFIX + key, value));
      if (listed) {
        expectations.forEach(one -> row.set(PREFIX + one.path("name").asText(), one.path("value")));
      }
      return true;
    }
    return ColumnMapping.keysOf(row).stream().anyMatch(key -> key.startsWith(PREFIX));
  }

  /** Beside {@code outputs} that are a map, another reference is only a stray column. */
  private static boolean hasReferenceBeside(ObjectNode row) {
    return row.has("reference_outputs")
        || (row.path(OUTPUTS).isTextual()
            && (row.has(EXPECTATIONS)
                || row.has("trace")
                || ColumnMapping.keysOf(row).stream()
                    .anyMatch(
                        key ->
                            ColumnNames.isPlainlyReference(key) && !Json.isBlank(row.path(key)))));
  }

  /** The older layout has {@code request}, {@code response} and the expectations side by side. */
  @Override
  public void claimColumns(ColumnMapping columns) {
    boolean older = columns.hasColumn("request");
    for (String key : columns.unclaimed()) {
      String name = key.replace(PREFIX, "");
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
