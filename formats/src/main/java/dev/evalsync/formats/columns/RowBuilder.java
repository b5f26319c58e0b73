package dev.evalsync.formats.columns;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Builds one canonical row from the values of its columns. No value is dropped. */
public final class RowBuilder {
  private final ColumnMapping columns;
  private final ObjectNode inputs = Json.object();
  private final ObjectNode outputs = Json.object();
  private final ObjectNode metadata = Json.object();
  private final ObjectNode others = Json.object();
  private final List<String> tags = new ArrayList<>();
  private final List<JsonNode> assertions = new ArrayList<>();
  private String id = "";
  private JsonNode expected = MissingNode.getInstance();
  private JsonNode note = MissingNode.getInstance();
  private boolean hasOutputsColumn;

  public RowBuilder(ObjectNode row, ColumnMapping columns) {
    this.columns = columns;
    for (ColumnMapping.Column column : columns.all()) {
      add(column, row.path(column.key()));
    }
  }

  private void add(ColumnMapping.Column column, JsonNode value) {
    switch (column.role()) {
      case ID -> {
        if (value.isContainerNode()) {
          throw new InvalidInputException("An id must be text or a number.");
        }
        id = Json.text(value).strip();
      }
      case INPUT -> putAll(inputs, "input", value);
      case EXPECTED -> expected = value;
      case NOTES -> note = value;
      case TAGS -> items(value).forEach(this::addTag);
      case OUTPUTS -> {
        hasOutputsColumn = true;
        putAll(outputs, Example.EXPECTED, value);
      }
      case METADATA -> putAll(metadata, "metadata", value);
      case ASSERTION -> {
        items(value).forEach(assertions::add);
        put(others, column.name(), value);
      }
      case IN_INPUTS -> put(inputs, column.name(), value);
      case IN_OUTPUTS -> {
        hasOutputsColumn = true;
        put(outputs, column.name(), value);
      }
      case IN_METADATA -> put(metadata, column.name(), value);
      case OTHER -> others.set(column.name(), value.isMissingNode() ? TextNode.valueOf("") : value);
    }
  }

  public ColumnMapping columns() {
    return columns;
  }

  public ObjectNode inputs() {
    return inputs;
  }

  public ObjectNode outputs() {
    return outputs;
  }

  public ObjectNode metadata() {
    return metadata;
  }

  /** The values of the columns whose role is {@code ASSERTION}. */
  public List<JsonNode> assertions() {
    return assertions;
  }

  /** Whether the raw row has {@code outputs} of its own, whole or key by key. */
  public boolean hasOutputsColumn() {
    return hasOutputsColumn;
  }

  public Example build(List<ToolShape> shapes, Consumer<String> warn) {
    // Langfuse has no other place for a note than within the expected output.
    if (expected.has(Example.NOTES) && !hasOutputsColumn) {
      putAll(outputs, Example.EXPECTED, expected);
    } else {
      setOutput(Example.EXPECTED, expected);
    }
    setOutput(Example.NOTES, note);
    shapes.forEach(shape -> shape.complete(this, warn));
    for (Map.Entry<String, JsonNode> other : others.properties()) {
      keepInMetadata(other.getKey(), other.getValue());
    }
    if (Json.isBlank(inputs)) {
      throw new UnclearPartException(
          "The row has no input. Fill it in, or say where it is.", "input", false);
    }
    return new Example(id, inputs, outputs, metadata, tags);
  }

  private void addTag(JsonNode tag) {
    if (!Json.isBlank(tag)) {
      tags.add(Json.text(tag));
    }
  }

  /** Keeps a value that evalsync does not read. If its key is taken, it gets the prefix "row_". */
  private void keepInMetadata(String key, JsonNode value) {
    if (metadata.has(key) && !metadata.path(key).equals(value)) {
      keepInMetadata("row_" + key, value);
    } else {
      metadata.set(key, value);
    }
  }

  private void setOutput(String key, JsonNode value) {
    if (!value.isContainerNode() && Json.isBlank(value)) {
      return;
    }
    if (outputs.has(key) && columns.namedPartsFound().contains(key)) {
      keepInMetadata(key, outputs.remove(key));
    }
    put(outputs, key, value);
  }

  private static Iterable<JsonNode> items(JsonNode value) {
    return value.isArray() ? value : List.of(value);
  }

  private static void putAll(ObjectNode part, String keyForOthers, JsonNode value) {
    if (value instanceof ObjectNode object && part.isEmpty()) {
      part.setAll(object);
    } else if (value.isObject()) {
      value.properties().forEach(entry -> put(part, entry.getKey(), entry.getValue()));
    } else if (!value.isNull()) {
      put(part, keyForOthers, value);
    }
  }

  private static void put(ObjectNode part, String key, JsonNode value) {
    JsonNode old = part.path(key);
    if (value.isMissingNode() || (!old.isMissingNode() && Json.isBlank(value))) {
      return;
    }
    if (!Json.isBlank(old) && !old.equals(value)) {
      throw new InvalidInputException(
          "The row gives \"" + key + "\" twice, with different values. Keep one.");
    }
    part.set(key, value);
  }
}
