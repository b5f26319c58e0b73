package dev.evalsync.formats.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.Map;

/** How large and how deep a row may be. */
public final class RowLimits {
  /**
   * The most raw text that is read for one row. It allows for escapes, which shrink when parsed.
   */
  public static final int MAX_RAW_CHARS = 3 * Example.MAX_BYTES;

  public static final String TOO_LARGE =
      "is larger than the limit of " + (Example.MAX_BYTES >> 20) + " MB. Shorten it.";
  public static final String TOO_DEEP =
      "nests more than the limit of " + Json.MAX_DEPTH + " levels. Flatten it.";

  /** The most bytes that JSON takes for a character. */
  private static final int WIDEST_ESCAPE = 6;

  private RowLimits() {}

  public static void check(Example row) {
    ObjectNode json = row.toJson();
    long characters = characters(json, 1);
    if (characters > MAX_RAW_CHARS
        || (characters * WIDEST_ESCAPE > Example.MAX_BYTES
            && Json.write(json).getBytes(UTF_8).length > Example.MAX_BYTES)) {
      throw new InvalidInputException("Row " + Texts.shorten(row.id(), 100) + " " + TOO_LARGE);
    }
  }

  private static long characters(JsonNode value, int depth) {
    if (!value.isContainerNode()) {
      return value.asText().length() + 1L;
    }
    if (depth > Json.MAX_DEPTH) {
      throw new InvalidInputException("This row " + TOO_DEEP);
    }
    long sum = 1;
    if (value.isArray()) {
      for (JsonNode item : value) {
        sum += characters(item, depth + 1);
      }
    } else {
      for (Map.Entry<String, JsonNode> entry : value.properties()) {
        sum += entry.getKey().length() + characters(entry.getValue(), depth + 1);
      }
    }
    return sum;
  }
}
