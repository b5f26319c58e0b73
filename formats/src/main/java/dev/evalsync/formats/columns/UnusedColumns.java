package dev.evalsync.formats.columns;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.Location;
import dev.evalsync.formats.Problem;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Check;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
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

  private static final Pattern LIKE_CHECKS =
      Pattern.compile("[{,]\\s*[\"'“”„‘’]?(type|value)[\"'“”‘’]?\\s*:");

  private static final class Tally {
    private int values;
    private int suspect;
    private @Nullable Location first;
    private boolean byName;
    private boolean namesAnswer;
  }

  private final Map<String, Tally> columns = new LinkedHashMap<>();
  private final Advice advice;
  private boolean anyReference;
  private boolean anyNote;

  public UnusedColumns(Advice advice) {
    this.advice = advice;
  }

  /** Looks at one row's unused values, which are given by their columns. */
  public void add(Example row, Map<String, JsonNode> unused, Location at) {
    anyReference = anyReference || row.hasReference();
    anyNote |= row.outputs().has(Example.NOTES);
    unused.forEach(
        (column, value) -> {
          Tally tally = columns.computeIfAbsent(column, key -> new Tally());
          if (tally.values < SAMPLE && !Json.isBlank(value)) {
            tally.values++;
            look(tally, row, column, value, at);
          }
        });
  }

  private static void look(Tally tally, Example row, String column, JsonNode value, Location at) {
    String name = nameOf(column);
    boolean nothingElse =
        !row.hasReference()
            && row.note().isEmpty()
            && !row.criteria().hasProse()
            && Check.on(row).isEmpty();
    boolean label =
        nothingElse && LABELS.contains(name) && JsonPaths.keyOf(row.metadata(), "answer").isEmpty();
    boolean byName =
        name.equals(Check.KEY)
            ? LIKE_CHECKS.matcher(Json.text(value)).find()
            : label || Expectations.byName(name) || column.startsWith("expectations.");
    if (byName
        || ((nothingElse || !LAST_RESORT.contains(name)) && Expectations.byContent(name, value))) {
      tally.suspect++;
      tally.byName |= byName;
      tally.namesAnswer |= label || Expectations.namesAnswer(name);
      tally.first = requireNonNullElse(tally.first, at);
    }
  }

  private static String nameOf(String column) {
    List<String> steps = JsonPaths.steps(column);
    return ColumnNames.normalize(steps.get(steps.size() - 1));
  }

  /** A column counts by its content if a third of its values read like demands. */
  public List<Problem> found() {
    Map<String, Tally> suspects = new LinkedHashMap<>(columns);
    suspects
        .values()
        .removeIf(tally -> !tally.byName && tally.suspect * 3 < Math.max(1, tally.values));
    List<Problem> found = new ArrayList<>();
    suspects.forEach(
        (column, tally) -> {
          // Only one column can be the note, while any number can be criteria.
          String part =
              tally.namesAnswer && !anyReference
                  ? "expected"
                  : anyNote || suspects.size() > 1 ? Fields.CRITERIA : "notes";
          String why =
              nameOf(column).equals(Check.KEY)
                  ? "is not a list of objects that each have a type, so none of it is checked. Mend"
                      + " it; in a table, write it as JSON, with straight double quotes."
                  : "looks like an expectation, and no grader reads it. "
                      + advice.using(part, column);
          found.add(
              new Problem(requireNonNull(tally.first), "The column \"" + column + "\" " + why));
        });
    return found;
  }
}
