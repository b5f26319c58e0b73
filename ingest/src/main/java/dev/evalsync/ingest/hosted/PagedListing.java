package dev.evalsync.ingest.hosted;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.json.Json;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** One pass over a dataset's pages, which can shift while people write. */
public final class PagedListing {
  private static final int PASSES = 4;

  private final Map<String, JsonNode> items = new LinkedHashMap<>();
  private boolean mayHaveShifted;
  private long promised;

  /** Adds a page, and returns whether it held anything new. */
  public boolean add(JsonNode page) {
    int before = items.size();
    for (JsonNode item : page) {
      if (Json.isBlank(item.path("id"))) {
        throw new CannotFinishException("The service listed a row with no id. Check the base URL.");
      }
      mayHaveShifted |= items.put(item.path("id").asText(), item) != null;
    }
    return items.size() > before;
  }

  /** Has the next pass confirm this one. */
  public void doubt() {
    mayHaveShifted = true;
  }

  /** The service says that there are at least this many items. */
  public void expect(long count) {
    promised = count;
  }

  /**
   * The items of the first pass that is complete, and undisturbed or agrees with the one before.
   */
  public static List<JsonNode> settled(String name, Supplier<PagedListing> pass) {
    PagedListing before = null;
    for (int n = 1; ; n++) {
      PagedListing now = pass.get();
      boolean complete = now.items.size() >= now.promised;
      if (complete
          && (!now.mayHaveShifted
              || (before != null && now.items.keySet().containsAll(before.items.keySet())))) {
        return List.copyOf(now.items.values());
      }
      if (n == PASSES) {
        throw new CannotFinishException(
            complete
                ? name + " kept changing while it was listed. Try again shortly."
                : "The listing of %s ended early, with %s of %s rows. Try again shortly."
                    .formatted(name, now.items.size(), now.promised));
      }
      before = now;
    }
  }
}
