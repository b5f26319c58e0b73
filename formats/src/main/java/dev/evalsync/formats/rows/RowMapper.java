package dev.evalsync.formats.rows;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.columns.ColumnMapping;
import dev.evalsync.formats.columns.JsonPaths;
import dev.evalsync.formats.columns.Reading;
import dev.evalsync.formats.columns.RowBuilder;
import dev.evalsync.formats.columns.ToolShape;
import dev.evalsync.formats.columns.Verdicts;
import dev.evalsync.formats.shapes.ToolShapes;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Turns raw rows into canonical rows, and says where in a raw row an edit belongs. It caches column
 * mappings, and is not thread-safe.
 */
public final class RowMapper {

  private static final int MAX_CACHED_MAPPINGS = 1000;
  private static final Map<String, ColumnMapping.Role> OWN_COLUMNS =
      Map.of(
          Example.NOTES,
          ColumnMapping.Role.NOTES,
          Example.EXPECTED,
          ColumnMapping.Role.EXPECTED,
          "tags",
          ColumnMapping.Role.TAGS);

  /**
   * A canonical row and the mapping that produced it. The id is empty when the raw row has none.
   *
   * @param unused the values that no grader reads, by their columns
   * @param checkColumns the columns that checks were made of
   */
  public record Mapped(
      Example example,
      ColumnMapping columns,
      Map<String, JsonNode> unused,
      Set<String> checkColumns) {}

  private record KeySet(List<String> keys, boolean labelled) {}

  private final Fields fields;
  private final List<String> namedColumns;
  private final Map<KeySet, ColumnMapping> mappings = new HashMap<>();

  public RowMapper(Fields fields) {
    this.fields = fields;
    this.namedColumns = Fields.NAMES.stream().flatMap(name -> fields.named(name).stream()).toList();
  }

  public Fields fields() {
    return fields;
  }

  /** Whether a value has an input by any name, and so is a row and not a container of rows. */
  public static boolean hasInput(JsonNode value, Fields fields) {
    return value.isObject()
        && (ColumnMapping.hasInput(ColumnMapping.keysOf(value), fields)
            || wrapperKeys(value).findAny().isPresent()
            || ToolShapes.ALL.stream().anyMatch(shape -> shape.isRow(value))
            || !JsonPaths.find(value, fields.columns().getOrDefault("input", "")).isMissingNode());
  }

  /**
   * As {@link #map(RawRow, Reading)}, for a page, which is one row. {@code warn} is told of
   * guesses.
   */
  public Mapped map(RawRow raw, Consumer<String> warn) {
    Reading reading = new Reading(fields, raw.settings());
    Mapped first = map(raw, reading).get(0);
    reading.columnFindings().keySet().forEach(warn);
    return first;
  }

  /**
   * The rows that a raw row stands for. Throws {@link InvalidInputException} if it is not valid.
   */
  public List<Mapped> map(RawRow raw, Reading reading) {
    List<Mapped> mapped = new ArrayList<>();
    for (ObjectNode row : rewritten(raw, reading)) {
      RowBuilder builder = new RowBuilder(row, columns(row));
      mapped.add(
          new Mapped(
              builder.build(ToolShapes.ALL, reading),
              builder.columns(),
              builder.unused(),
              builder.checkColumns()));
    }
    return mapped;
  }

  private List<ObjectNode> rewritten(RawRow raw, Reading reading) {
    if (!(raw.value() instanceof ObjectNode object)) {
      throw new InvalidInputException("A row must be an object, such as {\"input\": \"…\"}.");
    }
    List<ObjectNode> rows = List.of(liftNamed(unwrapped(object)));
    for (ToolShape shape : ToolShapes.ALL) {
      List<ObjectNode> next = new ArrayList<>();
      rows.forEach(row -> next.addAll(shape.rewrite(row, reading)));
      rows = next;
    }
    return rows.stream().map(this::liftNamed).toList();
  }

  private static Stream<String> wrapperKeys(JsonNode row) {
    return ToolShapes.ALL.stream()
        .flatMap(shape -> shape.wrapperKey().stream())
        .filter(key -> row.path(key).isObject());
  }

  /** The key that the real row is nested under, unless the user's columns reach into it. */
  private Optional<String> wrapper(JsonNode row) {
    return wrapperKeys(row)
        .filter(
            key -> fields.columns().values().stream().noneMatch(name -> name.startsWith(key + ".")))
        .findFirst()
        .filter(key -> !ColumnMapping.hasInput(ColumnMapping.keysOf(row), fields));
  }

  private ObjectNode unwrapped(ObjectNode row) {
    Optional<String> wrapper = wrapper(row);
    if (wrapper.isEmpty()) {
      return row;
    }
    ObjectNode flat = Json.object().setAll(row);
    return flat.setAll((ObjectNode) flat.remove(wrapper.get()));
  }

  /** Brings a named column that lies deeper, such as {@code outputs.comment}, to the top. */
  private ObjectNode liftNamed(ObjectNode original) {
    ObjectNode row = original;
    for (String name : namedColumns) {
      if (row.has(name)) {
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

  private ColumnMapping columns(ObjectNode row) {
    JsonNode label = JsonPaths.column(row, "label");
    boolean labelled =
        !label.isMissingNode() && (row.has("reference") || Verdicts.parse(label).isPresent());
    KeySet keySet = new KeySet(ColumnMapping.keysOf(row), labelled);
    ColumnMapping columns = mappings.get(keySet);
    if (columns == null) {
      columns = new ColumnMapping(keySet.keys, fields, labelled, ToolShapes.ALL);
      if (mappings.size() < MAX_CACHED_MAPPINGS) {
        mappings.put(keySet, columns);
      }
    }
    return columns;
  }

  /**
   * The changes that turn a row into {@code after}, which may differ in its note, its expected
   * answer, its tags and texts in its metadata. A key that the row already has stays where it is,
   * so one row can need several changes.
   */
  public List<RowChange> changesFor(RawRow raw, Example before, Example after) {
    ObjectNode row = rewritten(raw, new Reading(fields, raw.settings())).get(0);
    ColumnMapping columns = columns(row);
    Map<List<String>, Map<String, JsonNode>> byParent = new LinkedHashMap<>();
    for (RowChange change :
        metadataChanges(raw, row, columns, changed(before.metadata(), after.metadata()))) {
      byParent.put(change.parent(), change.values());
    }
    Map<String, JsonNode> parts = changed(before.outputs(), after.outputs());
    if (!before.tags().equals(after.tags())) {
      parts.put("tags", after.toJson().path("tags"));
    }
    parts.forEach(
        (part, value) -> {
          List<String> path = new ArrayList<>(pathOf(part, raw, columns));
          wrapper(raw.value())
              .filter(key -> !raw.value().has(path.get(0)))
              .ifPresent(key -> path.add(0, key));
          String key = path.remove(path.size() - 1);
          byParent.computeIfAbsent(path, unused -> new LinkedHashMap<>()).put(key, value);
        });
    return byParent.entrySet().stream()
        .map(change -> new RowChange(raw, change.getKey(), change.getValue()))
        .toList();
  }

  private static Map<String, JsonNode> changed(ObjectNode before, ObjectNode after) {
    Map<String, JsonNode> values = new LinkedHashMap<>();
    after
        .propertyStream()
        .filter(entry -> !entry.getValue().equals(before.get(entry.getKey())))
        .forEach(entry -> values.put(entry.getKey(), entry.getValue()));
    return values;
  }

  /** The keys that lead to a row's tags or to a key of its outputs, or to where they belong. */
  private List<String> pathOf(String part, RawRow raw, ColumnMapping columns) {
    JsonNode row = unwrapped((ObjectNode) raw.value());
    List<String> named = Fields.PARTS.contains(part) ? fields.named(part) : List.of();
    Optional<String> deeper =
        named.stream()
            .filter(name -> !row.has(name))
            .flatMap(name -> Stream.of(name, "outputs." + name, "metadata." + name))
            .filter(path -> !row.has(path) && !JsonPaths.find(row, path).isMissingNode())
            .findFirst();
    if (deeper.isPresent()) {
      return JsonPaths.steps(deeper.get());
    }
    Optional<String> outputs =
        columns
            .keyOf(ColumnMapping.Role.OUTPUTS)
            .or(
                () ->
                    columns
                        .keyOf(ColumnMapping.Role.EXPECTED)
                        .filter(key -> row.path(key).has(Example.NOTES)));
    Optional<String> own =
        Optional.ofNullable(OWN_COLUMNS.get(part))
            .flatMap(columns::keyOf)
            .filter(key -> !outputs.equals(Optional.of(key)))
            .or(
                () ->
                    columns.all().stream()
                        .filter(
                            column ->
                                column.role() == ColumnMapping.Role.IN_OUTPUTS
                                    && column.name().equals(part))
                        .map(ColumnMapping.Column::key)
                        .findFirst())
            .or(() -> named.stream().findFirst());
    if (own.isPresent() || outputs.isEmpty() || part.equals("tags")) {
      return List.of(own.orElse(part));
    }
    JsonNode held = row.path(outputs.get());
    return held.isObject() || Json.isBlank(held)
        ? List.of(outputs.get(), part)
        : List.of(part.equals(Example.EXPECTED) ? outputs.get() : part);
  }

  /** Sets these keys of metadata where the row's own tool expects them. */
  private List<RowChange> metadataChanges(
      RawRow raw, ObjectNode row, ColumnMapping columns, Map<String, JsonNode> values) {
    Map<String, String> flat = new HashMap<>();
    Optional<String> holder = Optional.empty();
    for (ColumnMapping.Column column : columns.all()) {
      if (column.role() == ColumnMapping.Role.IN_METADATA) {
        flat.put(column.name(), column.key());
      } else if (column.role() == ColumnMapping.Role.METADATA) {
        holder = Optional.of(column.key());
      }
    }
    JsonNode held = holder.map(row::path).orElse(MissingNode.getInstance());
    boolean flatCriteria =
        flat.containsKey(Example.EXPECTED_BEHAVIOR) || flat.containsKey(Example.FAILURE_MODE);
    boolean nested =
        holder.isPresent()
            ? held.isObject() || Json.isBlank(held)
            : raw.kind() == RawRow.Kind.OBJECT && !flatCriteria;
    String prefix = raw.kind() == RawRow.Kind.CELLS ? columns.metadataPrefix() : "";

    Map<String, JsonNode> atTop = new LinkedHashMap<>();
    Map<String, JsonNode> inHolder = new LinkedHashMap<>();
    values.forEach(
        (key, value) -> {
          if (flat.containsKey(key) || !nested) {
            atTop.put(flat.getOrDefault(key, prefix + key), value);
          }
          if (held.has(key) || (nested && !flat.containsKey(key))) {
            inHolder.put(key, value);
          }
        });
    String holderKey = holder.orElseGet(() -> newMetadataKey(row));
    List<String> toRow = wrapper(raw.value()).stream().toList();
    List<String> toHolder = new ArrayList<>(raw.value().has(holderKey) ? List.of() : toRow);
    toHolder.add(holderKey);
    return Stream.of(new RowChange(raw, toHolder, inHolder), new RowChange(raw, toRow, atTop))
        .filter(change -> !change.values().isEmpty())
        .toList();
  }

  private static String newMetadataKey(JsonNode row) {
    return ToolShapes.ALL.stream()
        .flatMap(shape -> shape.metadataKey(row).stream())
        .findFirst()
        .orElse("metadata");
  }
}
