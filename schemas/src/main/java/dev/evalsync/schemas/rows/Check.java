package dev.evalsync.schemas.rows;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.util.List;
import java.util.Optional;

/**
 * One more test of an answer, as it is written in {@code metadata.checks}. It may be malformed;
 * whoever runs it says so.
 */
public record Check(ObjectNode json) {
  /** The key of metadata, and of the configuration, that lists checks. */
  public static final String KEY = "checks";

  public static final String JSON_SCHEMA = "json_schema";
  public static final String TOOL_CALLS = "tool_calls";
  public static final String MAX_LATENCY = "max_latency";

  /** In a value, this stands for the row's reference. */
  public static final String EXPECTED = "{{expected}}";

  private static final String UNCHECKED = "unchecked";

  public static Check of(String type, JsonNode value) {
    ObjectNode json = Json.object().put("type", type);
    return new Check(value.isMissingNode() ? json : json.set("value", value));
  }

  /** The row's own checks. */
  public static List<Check> on(Example row) {
    return listed(row.metadata().path(KEY));
  }

  /** The checks in a list of objects that each have a type. Any other value holds none. */
  public static List<Check> listed(JsonNode list) {
    return list.isArray() && list.valueStream().allMatch(item -> item.path("type").isTextual())
        ? list.valueStream().map(item -> new Check((ObjectNode) item)).toList()
        : List.of();
  }

  /** The row with its dataset's checks after its own, as it is scored and fingerprinted. */
  public static Example addTo(Example row, List<Check> ofDataset) {
    if (ofDataset.isEmpty()) {
      return row;
    }
    ObjectNode metadata = Json.object().setAll(row.metadata());
    metadata.set(KEY, toJson(on(row)).addAll(toJson(ofDataset)));
    return new Example(row.id(), row.inputs(), row.outputs(), metadata, row.tags());
  }

  public static ArrayNode toJson(List<Check> checks) {
    return Json.array().addAll(checks.stream().map(Check::json).toList());
  }

  public String type() {
    return json.path("type").asText().strip();
  }

  public Optional<String> name() {
    return Notes.text(json.path("name")).map(name -> Texts.shorten(name, 100));
  }

  public JsonNode value() {
    return json.path("value");
  }

  /** Whether a switch such as {@code not} or {@code ignore_case} is on. */
  public boolean is(String option) {
    return json.path(option).asText().equalsIgnoreCase("true");
  }

  /** Whether it only rules something out, so that an empty answer would pass it. */
  public boolean isGuard() {
    return is("not") || type().equals(MAX_LATENCY);
  }

  /** Why evalsync can't run this check, which was carried over from another tool. */
  public Optional<String> unchecked() {
    return Notes.text(json.path(UNCHECKED));
  }

  public Check unchecked(String why) {
    return with(UNCHECKED, TextNode.valueOf(why));
  }

  public Check with(String option) {
    return with(option, BooleanNode.TRUE);
  }

  public Check with(String key, JsonNode value) {
    ObjectNode copy = Json.object().setAll(json);
    return new Check(copy.set(key, value));
  }
}
