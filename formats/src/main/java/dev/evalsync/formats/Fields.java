package dev.evalsync.formats;

import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.PublicApi;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The user's own names for the columns that hold a row's parts. */
@PublicApi
public record Fields(Map<String, String> columns) {
  public static final List<String> PARTS = List.of("id", "input", "expected", "notes");
  public static final Fields NONE = new Fields(Map.of());

  public Fields {
    columns = Collections.unmodifiableMap(new TreeMap<>(columns));
    for (String part : columns.keySet()) {
      if (!PARTS.contains(part)) {
        throw new InvalidInputException(
            "\"" + part + "\" is not a field. Use one of " + String.join(", ", PARTS) + ".");
      }
    }
  }

  /** These, with {@code others} taking precedence. */
  public Fields with(Map<String, String> others) {
    Map<String, String> merged = new HashMap<>(columns);
    merged.putAll(others);
    return new Fields(merged);
  }
}
