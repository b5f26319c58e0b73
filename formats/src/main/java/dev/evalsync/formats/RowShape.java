package dev.evalsync.formats;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Notes;
import java.util.List;

/** Turns a row as written into the canonical row. Nothing is dropped. */
final class RowShape {
  private final Fields fields;

  RowShape(Fields fields) {
    this.fields = fields;
  }

  /** The id is empty when the row has none. */
  Example canonical(JsonNode written) {
    if (!(written instanceof ObjectNode object)) {
      throw new InvalidInputException("A row must be an object, such as {\"input\": \"…\"}.");
    }
    ObjectNode rest = Json.object().setAll(object);
    JsonNode id = take(rest, "id", "id");
    JsonNode inputs = take(rest, "input", "inputs", "input");
    if (id.isContainerNode()) {
      throw new InvalidInputException("An id must be text or a number.");
    }
    if (Json.isBlank(inputs)) {
      throw new InvalidInputException(
          "The row has no input. Add \"input\", or name its column with --field input=COLUMN.");
    }
    ObjectNode outputs = asObject(take(rest, "outputs", "outputs"), Example.EXPECTED);
    place(outputs, Example.EXPECTED, take(rest, "expected", "expected", "expected_output"));
    place(outputs, Example.NOTES, take(rest, "notes", "notes"));
    ObjectNode metadata = asObject(take(rest, "metadata", "metadata"), "metadata");
    place(metadata, Example.EVALUATION_CRITERIA, take(rest, "rubric", "rubric"));
    List<String> tags =
        Notes.text(take(rest, "tags", "tags")).stream().flatMap(String::lines).toList();
    rest.properties().forEach(other -> place(metadata, other.getKey(), other.getValue()));
    return new Example(Json.text(id), asObject(inputs, "input"), outputs, metadata, tags);
  }

  private JsonNode take(ObjectNode row, String part, String... usualKeys) {
    String named = fields.columns().get(part);
    for (String key : named == null ? List.of(usualKeys) : List.of(named)) {
      if (row.has(key)) {
        return row.remove(key);
      }
    }
    return MissingNode.getInstance();
  }

  private static ObjectNode asObject(JsonNode value, String keyForOthers) {
    if (value instanceof ObjectNode object) {
      return Json.object().setAll(object);
    }
    return value.isMissingNode() || value.isNull()
        ? Json.object()
        : Json.object().set(keyForOthers, value);
  }

  private static void place(ObjectNode part, String key, JsonNode value) {
    if (value.isMissingNode()) {
      return;
    }
    if (part.has(key) && !part.get(key).equals(value)) {
      throw new InvalidInputException(
          "The row gives \"" + key + "\" twice, with different values. Keep one.");
    }
    part.set(key, value);
  }
}
