package dev.evalsync.formats.shapes;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.formats.columns.ColumnNames;
import dev.evalsync.formats.columns.JsonPaths;
import dev.evalsync.formats.columns.Reading;
import dev.evalsync.formats.columns.RowBuilder;
import dev.evalsync.formats.columns.ToolShape;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Check;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The lists of expected tool calls that DeepEval, Ragas, MLflow, Vertex AI and ADK have, as a
 * check.
 */
final class ExpectedTools implements ToolShape {
  private static final String OLDER_ADK = "expected_tool_use";
  private static final Set<String> ORDERED =
      Set.of(OLDER_ADK, "reference_tool_calls", "reference_trajectory", "expected_trajectory");
  private static final Set<String> UNORDERED =
      Set.of("expected_tools", "expected_tool", "expected_tool_calls");

  @Override
  public void complete(RowBuilder row, Reading reading) {
    for (String column : List.copyOf(row.unused().keySet())) {
      String name = ColumnNames.normalize(column.substring(column.lastIndexOf('.') + 1));
      if (ORDERED.contains(name) || UNORDERED.contains(name)) {
        JsonNode listed = JsonPaths.unpacked(requireNonNull(row.unused().get(column)));
        // Only ADK means "no call" by an empty list. The others write one where nothing is
        // expected.
        if (!Json.isBlank(listed) || (listed.isArray() && name.equals(OLDER_ADK))) {
          check(items(listed), ORDERED.contains(name))
              .ifPresent(check -> row.addCheck(column, check));
        } else if (listed.isArray()) {
          reading.guess(
              "An empty list in \""
                  + column
                  + "\" was taken to allow any tool call. To forbid all calls, give the row checks:"
                  + " [{type: tool_calls, value: []}].");
        }
      }
    }
  }

  private static List<JsonNode> items(JsonNode listed) {
    if (listed.isTextual()) {
      return Stream.of(listed.asText().split("[,;|]"))
          .<JsonNode>map(name -> TextNode.valueOf(name.strip()))
          .toList();
    }
    return listed.isArray() ? listed.valueStream().toList() : List.of(listed);
  }

  /** A check for these calls and no others, unless one of them does not name a tool. */
  static Optional<Check> check(List<JsonNode> written, boolean ordered) {
    ArrayNode calls = Json.array();
    for (JsonNode item : written) {
      JsonNode call = item.path("function").isObject() ? item.path("function") : item;
      String name = (call.isTextual() ? call : first(call, "name", "tool_name", "tool")).asText();
      if (!name.matches("[\\p{L}\\p{N}_.:/-]+") && (call.isTextual() || name.isBlank())) {
        return Optional.empty();
      }
      if (call.isTextual() && name.matches("(?i)none|n/a|-")) {
        continue;
      }
      ObjectNode wanted = calls.addObject().put("name", name);
      JsonNode arguments =
          JsonPaths.unpacked(
              first(
                  call,
                  "arguments",
                  "args",
                  "input_parameters",
                  "tool_input",
                  "parameters",
                  "input"));
      if (!arguments.isEmpty()) {
        wanted.set("arguments", arguments);
      }
    }
    Check check = Check.of(Check.TOOL_CALLS, calls).with("only");
    return Optional.of(ordered ? check.with("ordered") : check);
  }

  private static JsonNode first(JsonNode call, String... names) {
    return Stream.of(names)
        .map(name -> JsonPaths.column(call, name))
        .filter(value -> !value.isMissingNode() && !value.isNull())
        .findFirst()
        .orElse(MissingNode.getInstance());
  }
}
