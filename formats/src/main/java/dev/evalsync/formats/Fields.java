package dev.evalsync.formats;

import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.PublicApi;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The user's own names for the columns that hold a row's parts. */
@PublicApi
public record Fields(Map<String, String> columns) {
  public static final List<String> PARTS = List.of("id", "input", "expected", "notes");

  /** Names further columns, with commas between them, whose text the judge reads as criteria. */
  public static final String CRITERIA = "criteria";

  /** Names columns, with commas between them, that are plain data although they look like more. */
  public static final String METADATA = "metadata";

  /** All that can be named. */
  public static final List<String> NAMES =
      Stream.concat(PARTS.stream(), Stream.of(CRITERIA, METADATA)).toList();

  public static final Fields NONE = new Fields(Map.of());

  public Fields {
    columns = Collections.unmodifiableMap(new TreeMap<>(columns));
    for (String part : columns.keySet()) {
      if (!NAMES.contains(part)) {
        throw new InvalidInputException(
            "\"" + part + "\" is not a field. Use one of " + String.join(", ", NAMES) + ".");
      }
    }
  }

  /** These, with {@code others} taking precedence. */
  public Fields with(Map<String, String> others) {
    Map<String, String> merged = new HashMap<>(columns);
    merged.putAll(others);
    return new Fields(merged);
  }

  /** The columns that are named for a part, for {@link #CRITERIA} or for {@link #METADATA}. */
  public List<String> named(String name) {
    String given = columns.getOrDefault(name, "");
    if (given.isEmpty()) {
      return List.of();
    }
    return PARTS.contains(name)
        ? List.of(given)
        : Stream.of(given.split(",")).map(String::strip).toList();
  }
}
