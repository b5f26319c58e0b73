package dev.evalsync.formats.shapes;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.columns.JsonPaths;
import dev.evalsync.formats.columns.Reading;
import dev.evalsync.formats.columns.RowBuilder;
import dev.evalsync.formats.columns.ToolShape;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.List;

/** matchspec, whose {@code input} and {@code expected} can only be text. */
public final class MatchspecShape implements ToolShape {

  /** The key of metadata that lists which of the two hold JSON as text. */
  public static final String JSON_FIELDS = "json_fields";

  @Override
  public List<ObjectNode> rewrite(ObjectNode row, Reading reading) {
    JsonNode encoded = row.path("metadata").path(JSON_FIELDS);
    if (!encoded.isArray() || row.has("inputs")) {
      return List.of(row);
    }
    ObjectNode plain = JsonPaths.without(row, List.of("metadata", JSON_FIELDS));
    for (JsonNode field : encoded) {
      try {
        JsonNode value = Json.parse(plain.path(field.asText()).asText());
        plain.remove(field.asText());
        plain.set(field.asText().equals("input") ? "inputs" : "outputs", value);
      } catch (JsonProcessingException e) {
        throw new InvalidInputException(
            Json.write(field)
                + " is listed in json_fields, and is not JSON. Mend it, or take it off the list.");
      }
    }
    return List.of(plain);
  }

  /** A row with no {@code outputs} keeps its note in metadata. */
  @Override
  public void complete(RowBuilder row, Reading reading) {
    if (!row.hasOutputsColumn()
        && !row.outputs().has(Example.NOTES)
        && row.metadata().has(Example.NOTES)
        && !row.columns().isNamedByUser("notes")) {
      row.outputs().set(Example.NOTES, row.metadata().remove(Example.NOTES));
    }
  }
}
