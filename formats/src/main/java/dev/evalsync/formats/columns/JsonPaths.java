package dev.evalsync.formats.columns;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Paths into a value, such as {@code request.messages[-1].content}. */
public final class JsonPaths {
  private static final Pattern BETWEEN_STEPS = Pattern.compile("^\\$\\.|[.\\[\\]]+");

  private JsonPaths() {}

  /** The value at the path, or a missing node. A key that holds dots itself comes first. */
  public static JsonNode find(JsonNode root, String path) {
    if (root.has(path) || (path.indexOf('.') < 0 && path.indexOf('[') < 0)) {
      return root.path(path);
    }
    JsonNode value = root;
    for (String step : steps(path)) {
      if (value.isArray() && step.matches("-?\\d{1,9}")) {
        int index = Integer.parseInt(step);
        value = value.path(index < 0 ? value.size() + index : index);
      } else {
        value = value.path(step);
      }
    }
    return value;
  }

  /** The path of every value in the tree that is not an object with keys. */
  public static List<String> leafPaths(JsonNode root) {
    List<String> paths = new ArrayList<>();
    for (Map.Entry<String, JsonNode> entry : root.properties()) {
      List<String> below = leafPaths(entry.getValue());
      if (below.isEmpty()) {
        paths.add(entry.getKey());
      }
      below.forEach(path -> paths.add(entry.getKey() + "." + path));
    }
    return paths;
  }

  public static List<String> steps(String path) {
    List<String> steps = new ArrayList<>(List.of(BETWEEN_STEPS.split(path, -1)));
    steps.removeIf(String::isEmpty);
    return steps.isEmpty() ? List.of(path) : steps;
  }

  /** A copy without the key that the steps lead to. An item of a list stays. */
  public static ObjectNode without(ObjectNode object, List<String> steps) {
    ObjectNode copy = Json.object().setAll(object);
    if (steps.size() == 1) {
      copy.remove(steps.get(0));
    } else if (copy.path(steps.get(0)) instanceof ObjectNode child) {
      copy.set(steps.get(0), without(child, steps.subList(1, steps.size())));
    }
    return copy;
  }

  /**
   * The value of the key that has this name once it is {@linkplain ColumnNames#normalize
   * normalized}.
   */
  public static JsonNode column(JsonNode row, String name) {
    return keyOf(row, name).map(row::path).orElse(MissingNode.getInstance());
  }

  /** The key that has this name once it is normalized. */
  public static Optional<String> keyOf(JsonNode row, String name) {
    if (row.has(name)) {
      return Optional.of(name);
    }
    for (Map.Entry<String, JsonNode> entry : row.properties()) {
      if (ColumnNames.normalize(entry.getKey()).equals(name)) {
        return Optional.of(entry.getKey());
      }
    }
    return Optional.empty();
  }

  /** The list or map that a table's cell holds as JSON, or else the value itself. */
  public static JsonNode unpacked(JsonNode cell) {
    String text = cell.isTextual() ? cell.asText().strip() : "";
    JsonNode inner =
        text.startsWith("[") || text.startsWith("{") ? Json.parseOrMissing(text) : cell;
    return inner.isMissingNode() ? cell : inner;
  }
}
