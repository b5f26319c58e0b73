package dev.evalsync.formats;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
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

/** The canonical row while it is put together. Nothing that was written is dropped. */
final class RowParts {
  private final Columns columns;
  private final ObjectNode inputs = Json.object();
  private final ObjectNode outputs = Json.object();
  private final ObjectNode metadata = Json.object();
  private final ObjectNode others = Json.object();
  private final List<String> tags = new ArrayList<>();
  private final List<JsonNode> assertions = new ArrayList<>();
  private String id = "";
  private JsonNode expected = MissingNode.getInstance();
  private JsonNode note = MissingNode.getInstance();
  private boolean hasOutputs;

  RowParts(ObjectNode row, Columns columns) {
    this.columns = columns;
    for (Columns.Column column : columns.all()) {
      add(column, row.path(column.key()));
    }
  }

  private void add(Columns.Column column, JsonNode value) {
    switch (column.role()) {
      case ID -> {
        if (value.isContainerNode()) {
          throw new InvalidInputException("An id must be text or a number.");
        }
        id = Json.text(value).strip();
      }
      case INPUT -> spread(inputs, "input", value);
      case EXPECTED -> expected = value;
      case NOTES -> note = value;
      case TAGS -> items(value).forEach(this::tag);
      case OUTPUTS -> {
        hasOutputs = true;
        spread(outputs, Example.EXPECTED, value);
      }
      case METADATA -> spread(metadata, "metadata", value);
      case ASSERTION -> {
        items(value).forEach(assertions::add);
        put(others, column.name(), value);
      }
      case IN_INPUTS -> put(inputs, column.name(), value);
      case IN_OUTPUTS -> {
        hasOutputs = true;
        put(outputs, column.name(), value);
      }
      case IN_METADATA -> put(metadata, column.name(), value);
      case OTHER -> others.set(column.name(), value.isMissingNode() ? TextNode.valueOf("") : value);
    }
  }

  Example assemble(Fields fields, Consumer<String> warn) {
    // Langfuse has no other place for a note than within the expected output.
    if (expected.has(Example.NOTES) && !hasOutputs) {
      spread(outputs, Example.EXPECTED, expected);
    } else {
      output(Example.EXPECTED, expected);
    }
    output(Example.NOTES, note);
    if (!hasOutputs
        && !outputs.has(Example.NOTES)
        && metadata.has(Example.NOTES)
        && !fields.columns().containsKey("notes")) {
      outputs.set(Example.NOTES, metadata.remove(Example.NOTES));
    }
    if (!hasOutputs && !outputs.has(Example.EXPECTED) && columns.isTranscript()) {
      takeLastReply();
    }
    if (!assertions.isEmpty()) {
      Assertions.carryOver(assertions, outputs, metadata, warn);
    }
    for (Map.Entry<String, JsonNode> other : others.properties()) {
      keep(other.getKey(), other.getValue());
    }
    if (Json.isBlank(inputs)) {
      throw new UnclearPartException(
          "The row has no input. Fill it in, or say where it is.", "input", false);
    }
    return new Example(id, inputs, outputs, metadata, tags);
  }

  private void tag(JsonNode tag) {
    if (!Json.isBlank(tag)) {
      tags.add(Json.text(tag));
    }
  }

  /** A value that evalsync does not read is no reason to refuse a row, so a clash renames it. */
  private void keep(String key, JsonNode value) {
    if (metadata.has(key) && !metadata.path(key).equals(value)) {
      keep("row_" + key, value);
    } else {
      metadata.set(key, value);
    }
  }

  private void output(String key, JsonNode value) {
    if (!value.isContainerNode() && Json.isBlank(value)) {
      return;
    }
    if (outputs.has(key) && columns.namedFound().contains(key)) {
      keep(key, outputs.remove(key));
    }
    put(outputs, key, value);
  }

  /** A chat that ends with the assistant's reply holds its own answer. */
  private void takeLastReply() {
    JsonNode chat = inputs.path("input");
    JsonNode last = chat.path(chat.size() - 1);
    if (chat.size() > 1
        && last.path("role").asText().equals("assistant")
        && last.path("content").isTextual()) {
      inputs.putArray("input").addAll((ArrayNode) chat).remove(chat.size() - 1);
      outputs.set(Example.EXPECTED, last.path("content"));
    }
  }

  private static Iterable<JsonNode> items(JsonNode value) {
    return value.isArray() ? value : List.of(value);
  }

  private static void spread(ObjectNode part, String keyForOthers, JsonNode value) {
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
