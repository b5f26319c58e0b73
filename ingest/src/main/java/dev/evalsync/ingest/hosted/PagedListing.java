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
  private long expectedCount;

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

  /** Notes that the pages may have shifted, so that another pass must confirm this one. */
  public void markUnstable() {
    mayHaveShifted = true;
  }

  /** Sets the number of items that the vendor reports. A pass with fewer is incomplete. */
  public void expect(long count) {
    expectedCount = count;
  }

  /**
   * Repeats the pass until one is complete, and either stable or holds all items of the pass before
   * it.
   */
  public static List<JsonNode> readStable(String name, Supplier<PagedListing> pass) {
    PagedListing before = null;
    for (int n = 1; ; n++) {
      PagedListing now = pass.get();
      boolean complete = now.items.size() >= now.expectedCount;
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
                    .formatted(name, now.items.size(), now.expectedCount));
      }
      before = now;
    }
  }
}
