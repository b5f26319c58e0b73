package dev.evalsync.formats.columns;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.Location;
import dev.evalsync.formats.Problem;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Check;
import dev.evalsync.schemas.rows.Example;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Watches the columns of one file that no grader reads, and finds the expectations among them. */
public final class UnusedColumns {
  /** How many of a column's values are looked at. */
  private static final int SAMPLE = 200;

  /** Columns that describe a test. They are its expectation only where it has no other. */
  private static final Set<String> LAST_RESORT =
      Texts.words("description title name test_name summary");

  /** Columns that hold the right answer in a row that has no other expectation. */
  private static final Set<String> LABELS = Texts.words("label labels intent keywords");

  private static final class Tally {
    private int values;
    private int suspect;
    private @Nullable Problem first;
    private boolean byName;
  }

  private final Map<String, Tally> columns = new LinkedHashMap<>();
  private final Advice advice;

  public UnusedColumns(Advice advice) {
    this.advice = advice;
  }

  /** Looks at one row's unused values, which are given by their columns. */
  public void add(Example row, Map<String, JsonNode> unused, Location at) {
    unused.forEach(
        (column, value) -> {
          Tally tally = columns.computeIfAbsent(column, key -> new Tally());
          if (tally.values < SAMPLE && !Json.isBlank(value)) {
            tally.values++;
            look(tally, row, column, value, at);
          }
        });
  }

  private void look(Tally tally, Example row, String column, JsonNode value, Location at) {
    List<String> steps = JsonPaths.steps(column);
    String name = ColumnNames.normalize(steps.get(steps.size() - 1));
    boolean nothingElse =
        !row.hasReference()
            && row.note().isEmpty()
            && !row.criteria().hasProse()
            && Check.on(row).isEmpty();
    if (name.equals(Check.KEY)) {
      if (Json.text(value).matches("(?s).*[{,]\\s*[\"']?(type|value)[\"']?\\s*:.*")
          && tally.first == null) {
        tally.byName = true;
        tally.first =
            new Problem(
                at,
                "The column \"%s\" is not a list of objects that each have a type, so none of it is checked. Mend it; in a table, write it as JSON."
                    .formatted(column));
      }
      return;
    }
    boolean label =
        nothingElse && LABELS.contains(name) && JsonPaths.keyOf(row.metadata(), "answer").isEmpty();
    boolean byName = label || Expectations.byName(name) || column.startsWith("expectations.");
    if (byName
        || ((nothingElse || !LAST_RESORT.contains(name)) && Expectations.byContent(name, value))) {
      tally.suspect++;
      tally.byName |= byName;
      if (tally.first == null) {
        String part =
            (label || Expectations.namesAnswer(name)) && !row.hasReference()
                ? "expected"
                : row.note().isEmpty() ? "notes" : Fields.CRITERIA;
        tally.first =
            new Problem(
                at,
                "The column \"%s\" looks like an expectation, and no grader reads it. %s"
                    .formatted(column, advice.using(part, column)));
      }
    }
  }

  /** A column counts by its content if a third of its values read like demands. */
  public List<Problem> found() {
    return columns.values().stream()
        .filter(tally -> tally.byName || tally.suspect * 3 >= tally.values)
        .flatMap(tally -> Stream.ofNullable(tally.first))
        .toList();
  }
}
