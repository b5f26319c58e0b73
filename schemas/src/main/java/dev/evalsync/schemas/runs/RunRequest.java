package dev.evalsync.schemas.runs;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.evalsync.schemas.json.EmptyIfAbsent;
import dev.evalsync.schemas.rows.Example;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What someone asks of a run. With neither ids nor tags it is a full run.
 *
 * @param ids the only rows to run, if there are any
 * @param tags a row needs any one of them, if there are any
 * @param name a title
 */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record RunRequest(
    @EmptyIfAbsent List<String> ids, @EmptyIfAbsent List<String> tags, @Nullable String name) {
  public static final RunRequest ALL_ROWS = new RunRequest(List.of(), List.of(), null);

  /** A run's events repeat its request, and must stay small. */
  public static final int MAX_NAMES = 1_000;

  public Run.Scope scope() {
    return ids.isEmpty() && tags.isEmpty() ? Run.Scope.FULL : Run.Scope.ROWS;
  }

  public boolean selects(Example row) {
    return (ids.isEmpty() || ids.contains(row.id()))
        && (tags.isEmpty() || !Collections.disjoint(tags, row.tags()));
  }

  /** Says which of the ids can't be run, if any. {@code rows} finds a row by its id. */
  public Optional<String> obstacle(String dataset, Function<String, Optional<Example>> rows) {
    for (String id : ids) {
      Optional<Example> row = rows.apply(id);
      if (row.isEmpty()) {
        return Optional.of("Dataset " + dataset + " has no row \"" + id + "\".");
      }
      if (!selects(row.get())) {
        return Optional.of(
            "The row \"" + id + "\" has none of the tags that were given with its id.");
      }
    }
    return Optional.empty();
  }
}
