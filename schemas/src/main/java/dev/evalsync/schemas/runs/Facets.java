package dev.evalsync.schemas.runs;

import dev.evalsync.schemas.rows.Example;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a report groups a row by, and the link to the bug that the row guards against. */
public record Facets(
    List<String> tags,
    List<String> splits,
    @Nullable String failureMode,
    @Nullable String bugReference,
    boolean weakCriteria) {
  public static Facets of(Example row) {
    return new Facets(
        row.tags(),
        row.splits(),
        row.criteria().failureMode().orElse(null),
        row.metadataText(Example.BUG_REFERENCE).orElse(null),
        row.weakCriteria());
  }
}
