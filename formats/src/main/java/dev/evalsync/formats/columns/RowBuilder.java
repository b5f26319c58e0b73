package dev.evalsync.formats.columns;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Check;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Notes;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Builds one canonical row from the values of its columns. No value is dropped. */
public final class RowBuilder {
  private final ObjectNode source;
  private final ColumnMapping columns;
  private final ObjectNode inputs = Json.object();
  private final ObjectNode outputs = Json.object();
  private final ObjectNode metadata = Json.object();
  private final ObjectNode others = Json.object();
  private final List<String> tags = new ArrayList<>();
  private final List<JsonNode> assertions = new ArrayList<>();
  private final List<Check> checks = new ArrayList<>();
  private final List<String> criteria = new ArrayList<>();
  private final Map<String, JsonNode> unused = new LinkedHashMap<>();
  private final Set<String> checkColumns = new LinkedHashSet<>();
  private String id = "";
  private boolean inputsSettled;
  private JsonNode expected = MissingNode.getInstance();
  private JsonNode note = MissingNode.getInstance();
  private boolean hasOutputsColumn;

  public RowBuilder(ObjectNode row, ColumnMapping columns) {
    this.source = row;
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
      case METADATA -> {
        putAll(metadata, "metadata", value);
        if (!columns.isCanonical()) {
          value.properties().stream()
              .filter(entry -> ColumnNames.metadataKey(entry.getKey()).isEmpty())
              .forEach(entry -> unused.put(column.key() + "." + entry.getKey(), entry.getValue()));
        }
      }
      case CRITERIA -> addCriteria(column.name(), JsonPaths.unpacked(value));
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
      case OTHER -> {
        others.set(column.name(), value.isMissingNode() ? TextNode.valueOf("") : value);
        unused.put(column.key(), value);
      }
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

  /** The raw row. */
  public ObjectNode source() {
    return source;
  }

  /** The values that no grader reads, by their columns. A shape removes those that it uses. */
  public Map<String, JsonNode> unused() {
    return unused;
  }

  /** The columns that checks were made of. */
  public Set<String> checkColumns() {
    return checkColumns;
  }

  public void addCheck(String column, Check check) {
    // An exported row holds both a check and the column that it was made of.
    if (!checks.contains(check)) {
      checks.add(check);
    }
    checkColumns.add(column);
    unused.remove(column);
  }

  /** Adds to {@code evaluation_criteria}, under a heading that says what the text is. */
  public void addCriteria(String heading, JsonNode value) {
    if (!Json.isBlank(value)) {
      criteria.add(Notes.lines(Json.object().set(heading, value)));
    }
  }

  /** Sets a key of metadata in place of any column of that name. */
  public void setOther(String key, JsonNode value) {
    others.set(key, value);
  }

  /** Keeps a value from the target. It becomes metadata under {@code key}. */
  public void withhold(String column, String key, JsonNode value) {
    setOther(key, value);
    unused.put(column, value);
  }

  /** Says that a shape has already taken the expectations out of the inputs. */
  public void settleInputs() {
    inputsSettled = true;
  }

  public Example build(List<ToolShape> shapes, Reading reading) {
    // Langfuse has no other place for a note than within the expected output.
    if (expected.has(Example.NOTES) && !hasOutputsColumn) {
      putAll(outputs, Example.EXPECTED, expected);
    } else {
      setOutput(Example.EXPECTED, expected);
    }
    setOutput(Example.NOTES, note);
    takeOwnChecks();
    shapes.forEach(shape -> shape.complete(this, reading));
    if (!inputsSettled && !columns.isCanonical() && !columns.isNamedByUser("input")) {
      withholdExpectations();
    }
    if (!criteria.isEmpty()) {
      Notes.text(metadata.path(Example.EVALUATION_CRITERIA)).ifPresent(own -> criteria.add(0, own));
      metadata.put(Example.EVALUATION_CRITERIA, String.join("\n", criteria));
    }
    if (!checks.isEmpty()) {
      JsonNode plain = metadata.replace(Check.KEY, Check.toJson(checks));
      if (plain != null && Check.listed(JsonPaths.unpacked(plain)).isEmpty()) {
        keepInMetadata(Check.KEY, plain);
      }
    }
    for (Map.Entry<String, JsonNode> other : others.properties()) {
      keepInMetadata(other.getKey(), other.getValue());
    }
    if (Json.isBlank(inputs) && !reading.mayLackInput()) {
      // A blank cell of a table is a missing node. The other rows show that its column is the right
      // one.
      throw source.path(columns.taken().getOrDefault("input", "")).isMissingNode()
          ? new InvalidInputException(
              "The row has no input. Fill it in, or take the line out if it is a heading or a"
                  + " total.")
          : new UnclearPartException(
              "The row has no input. Fill it in, or say where it is.", "input");
    }
    return new Example(id, inputs, outputs, metadata, tags);
  }

  /** The row's {@code checks}, in its metadata or beside it. A table has them as JSON in a cell. */
  private void takeOwnChecks() {
    Check.listed(JsonPaths.unpacked(metadata.path(Check.KEY)))
        .forEach(check -> addCheck("metadata." + Check.KEY, check));
    JsonPaths.keyOf(others, Check.KEY)
        .ifPresent(
            key -> {
              List<Check> listed = Check.listed(JsonPaths.unpacked(others.path(key)));
              listed.forEach(check -> addCheck(key, check));
              if (!listed.isEmpty()) {
                others.remove(key);
              }
            });
  }

  private void withholdExpectations() {
    String column = columns.taken().getOrDefault("input", "inputs");
    if (source.path(column).isContainerNode()) {
      for (Map.Entry<String, JsonNode> input : List.copyOf(inputs.properties())) {
        String path = source.path(column).isObject() ? column + "." + input.getKey() : column;
        if (inputs.size() > 1 && Expectations.certainly(input.getKey())) {
          withhold(path, path, inputs.remove(input.getKey()));
        } else if (input.getValue().isArray()) {
          inputs.set(input.getKey(), withoutExpectations(path, input.getValue()));
        }
      }
    }
  }

  /** A list of turns without the expectations that stand on them. */
  private ArrayNode withoutExpectations(String path, JsonNode turns) {
    ArrayNode rest = Json.array();
    for (JsonNode turn : turns) {
      JsonNode kept = turn;
      for (String key : ColumnMapping.keysOf(turn)) {
        if (Expectations.certainly(key)) {
          String column = path + "[" + rest.size() + "]." + key;
          withhold(column, column, turn.path(key));
          kept = JsonPaths.without((ObjectNode) kept, List.of(key));
        }
      }
      rest.add(kept);
    }
    return rest;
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
