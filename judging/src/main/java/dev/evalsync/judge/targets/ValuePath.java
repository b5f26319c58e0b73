package dev.evalsync.judge.targets;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.evalsync.schemas.json.Json;
import java.util.List;
import java.util.stream.Stream;

/**
 * A path to a value in JSON, such as {@code choices[0].message.content} or {@code docs[*].text}.
 */
public record ValuePath(List<String> steps) {
  private static final String EACH = "*";

  public static ValuePath of(String path) {
    String separators = path.startsWith("/") ? "/" : "[.\\[\\]]";
    return new ValuePath(
        Stream.of(path.replaceFirst("^\\$", "").split(separators))
            .filter(step -> !step.isEmpty())
            .toList());
  }

  /** The value, or a missing node. */
  JsonNode in(JsonNode root) {
    return follow(root, 0);
  }

  private JsonNode follow(JsonNode node, int from) {
    if (from == steps.size()) {
      return node;
    }
    String step = steps.get(from);
    if (node.isArray() && step.equals(EACH)) {
      ArrayNode all = Json.array();
      node.forEach(item -> all.add(follow(item, from + 1)));
      return all;
    }
    if (node.isArray() && step.matches("-?\\d{1,9}")) {
      return follow(
          node.path(Integer.parseInt(step) + (step.startsWith("-") ? node.size() : 0)), from + 1);
    }
    return follow(node.path(step), from + 1);
  }

  @Override
  public String toString() {
    return String.join(".", steps);
  }
}
