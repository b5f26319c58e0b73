package dev.evalsync.formats;

import dev.evalsync.schemas.PublicApi;
import dev.evalsync.schemas.Texts;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/**
 * The warnings and column choices from reading files that had no errors.
 *
 * @param columns the columns that were recognised by a name other than the canonical one
 * @param findings where an expectation may be lost or misread
 * @param uses for each part, and for {@code metadata}, the columns that went there
 * @param title that of the one file that holds all the rows
 */
@PublicApi
public record Remarks(
    List<Problem> warnings,
    List<Taken> columns,
    List<Finding> findings,
    Map<String, Set<String>> uses,
    DatasetTitle title) {
  private static final int LINES = 20;

  public Remarks(List<Problem> warnings, List<Taken> columns) {
    this(warnings, columns, List.of(), Map.of(), DatasetTitle.NONE);
  }

  /**
   * An expectation that may be lost or misread.
   *
   * @param id the row's; empty if it is about a column or a whole file
   */
  public record Finding(String rule, String id, Location at, String message) {
    public static final String UNCHECKED = "unchecked";
    public static final String UNUSED_EXPECTATION = "unused-expectation";
    public static final String DOUBTFUL_READ = "doubtful-read";

    @Override
    public String toString() {
      return at + ": " + (id.isEmpty() ? "" : id + ": ") + rule + ": " + message;
    }
  }

  /** The findings as lines for a report. Those that say the same share a line. */
  public List<String> findingLines() {
    Map<String, List<Finding>> alike =
        findings.stream()
            .collect(
                Collectors.groupingBy(Finding::message, LinkedHashMap::new, Collectors.toList()));
    List<String> lines =
        alike.values().stream()
            .limit(LINES)
            .map(
                same ->
                    Texts.shorten(same.get(0).toString(), 1_000)
                        + (same.size() == 1
                            ? ""
                            : " The same holds in "
                                + Texts.count(same.size() - 1L, "more place")
                                + "."))
            .collect(Collectors.toCollection(ArrayList::new));
    if (alike.size() > LINES) {
      lines.add(
          "'evalsync check' lists " + Texts.count(alike.size() - LINES, "more finding") + ".");
    }
    return lines;
  }

  public Remarks withWarnings(List<Problem> others) {
    return new Remarks(others, columns, findings, uses, title);
  }

  /**
   * The column that each part came from.
   *
   * @param file the first file that was read this way
   */
  public record Taken(String file, Map<String, String> columns) {
    @Override
    public String toString() {
      StringJoiner parts = new StringJoiner(", ", file + ": Took ", ".");
      columns.forEach((part, column) -> parts.add(part + " from \"" + column + "\""));
      return parts.toString();
    }
  }
}
