package dev.evalsync.formats;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Turns a row as written into the canonical row, and finds the way back for an edit. */
final class RowShape {
  /** Lists the fields of a matchspec example that hold JSON, since matchspec takes only text. */
  static final String JSON_FIELDS = "json_fields";

  private static final int LAYOUTS_KEPT = 1000;

  /** The id is empty when the row has none. */
  record Shaped(Example example, Columns columns) {}

  private record Layout(List<String> keys, boolean labelled) {}

  private final Fields fields;
  private final Map<Layout, Columns> layouts = new HashMap<>();

  RowShape(Fields fields) {
    this.fields = fields;
  }

  Shaped canonical(Written written, Consumer<String> warn) {
    if (!(written.value() instanceof ObjectNode object)) {
      throw new InvalidInputException("A row must be an object, such as {\"input\": \"…\"}.");
    }
    ObjectNode row = liftNamed(decoded(unwrapped(object)));
    Columns columns = columns(row);
    return new Shaped(new RowParts(row, columns).assemble(fields, warn), columns);
  }

  /** OpenAI's Evals API keeps a row under this key. */
  private boolean isWrapped(JsonNode row) {
    return row.path("item").isObject()
        && !Columns.hasInput(Columns.keys(row), fields)
        && fields.columns().values().stream().noneMatch(name -> name.startsWith("item."));
  }

  private ObjectNode unwrapped(ObjectNode row) {
    if (!isWrapped(row)) {
      return row;
    }
    ObjectNode flat = Json.object().setAll(row);
    return flat.setAll((ObjectNode) flat.remove("item"));
  }

  private static ObjectNode decoded(ObjectNode row) {
    JsonNode encoded = row.path("metadata").path(JSON_FIELDS);
    if (!encoded.isArray() || row.has("inputs")) {
      return row;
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
    return plain;
  }

  /** Brings a named column that lies deeper, such as {@code outputs.comment}, to the top. */
  private ObjectNode liftNamed(ObjectNode written) {
    ObjectNode row = written;
    for (String name : fields.columns().values()) {
      if (name.isEmpty() || row.has(name)) {
        continue;
      }
      for (String path : List.of(name, "outputs." + name, "metadata." + name)) {
        JsonNode value = JsonPaths.find(row, path);
        if (!value.isMissingNode() && !row.has(path)) {
          row = JsonPaths.without(row, JsonPaths.steps(path)).set(name, value);
          break;
        }
      }
    }
    return row;
  }

  private Columns columns(ObjectNode row) {
    String label = row.path("label").asText();
    boolean labelled =
        label.equalsIgnoreCase("true")
            || label.equalsIgnoreCase("false")
            || (row.has("label") && row.has("reference"));
    Layout layout = new Layout(Columns.keys(row), labelled);
    Columns columns = layouts.get(layout);
    if (columns == null) {
      columns = new Columns(layout.keys, fields, labelled);
      if (layouts.size() < LAYOUTS_KEPT) {
        layouts.put(layout, columns);
      }
    }
    return columns;
  }

  /**
   * Where the row's own tool expects these keys of metadata. A key that the row has stays where it
   * is, so there can be two places.
   */
  List<Format.Change> place(Written written, Map<String, String> values) {
    ObjectNode row = liftNamed(unwrapped((ObjectNode) written.value()));
    Columns columns = columns(row);
    Map<String, String> flat = new HashMap<>();
    Optional<String> holder = Optional.empty();
    for (Columns.Column column : columns.all()) {
      if (column.role() == Columns.Role.IN_METADATA) {
        flat.put(column.name(), column.key());
      } else if (column.role() == Columns.Role.METADATA) {
        holder = Optional.of(column.key());
      }
    }
    JsonNode held = holder.map(row::path).orElse(MissingNode.getInstance());
    boolean flatCriteria =
        flat.containsKey(Example.EXPECTED_BEHAVIOR) || flat.containsKey(Example.FAILURE_MODE);
    boolean nested =
        holder.isPresent()
            ? held.isObject() || Json.isBlank(held)
            : written.kind() == Written.Kind.OBJECT && !flatCriteria;
    String prefix = written.kind() == Written.Kind.CELLS ? columns.metadataPrefix() : "";

    Map<String, String> atTop = new LinkedHashMap<>();
    Map<String, String> inHolder = new LinkedHashMap<>();
    values.forEach(
        (key, value) -> {
          if (flat.containsKey(key) || !nested) {
            atTop.put(flat.getOrDefault(key, prefix + key), value);
          }
          if (held.has(key) || (nested && !flat.containsKey(key))) {
            inHolder.put(key, value);
          }
        });
    boolean deepEval = row.has("actual_output") || row.has("retrieval_context");
    String holderKey = holder.orElse(deepEval ? "additional_metadata" : "metadata");
    boolean wrapped = isWrapped(written.value());
    List<String> below =
        wrapped && !written.value().has(holderKey)
            ? List.of("item", holderKey)
            : List.of(holderKey);
    return Stream.of(
            new Format.Change(written, below, inHolder),
            new Format.Change(written, wrapped ? List.of("item") : List.of(), atTop))
        .filter(change -> !change.values().isEmpty())
        .toList();
  }
}
