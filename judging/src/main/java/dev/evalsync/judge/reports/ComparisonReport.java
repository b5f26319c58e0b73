package dev.evalsync.judge.reports;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.evalsync.judge.stats.Comparisons;
import dev.evalsync.judge.stats.ScoredRun;
import dev.evalsync.schemas.runs.Comparison;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A comparison, with the results on both sides of the rows that moved.
 *
 * @param before what run A is called, such as its name or its target
 * @param after the same for run B
 */
public record ComparisonReport(
    Comparison comparison, String before, String after, List<Group> groups) {
  /** How many regressed rows, and how many fixed ones, are shown with their answers. */
  private static final int ROWS_SHOWN = 200;

  /** The rows that moved one way, and how many more of them are not shown. */
  public record Group(String title, List<Moved> rows, int omitted) {}

  /** A row, with its question and the result that best explains each side. */
  public record Moved(String id, List<Part> question, Side before, Side after) {}

  /** How one run did on a row. */
  public record Side(String outcomes, ResultView result) {
    static Side of(RowResults row) {
      return new Side(ReportText.outcomes(row), ResultView.of(row.worst()));
    }
  }

  /** The ids of the rows that {@link #of} looks for. */
  public static Set<String> rowsShown(Comparison comparison) {
    return Stream.concat(
            comparison.regressed().stream().limit(ROWS_SHOWN),
            comparison.fixed().stream().limit(ROWS_SHOWN))
        .collect(Collectors.toSet());
  }

  /** A row that either list lacks is only counted. */
  public static ComparisonReport of(
      Comparison comparison,
      String before,
      List<RowResults> rowsBefore,
      String after,
      List<RowResults> rowsAfter) {
    Map<String, RowResults> a = byId(rowsBefore);
    Map<String, RowResults> b = byId(rowsAfter);
    return new ComparisonReport(
        comparison,
        before,
        after,
        List.of(
            group("Regressed", comparison.regressed(), a, b),
            group("Fixed", comparison.fixed(), a, b)));
  }

  /** Run {@code b} against run {@code a}. */
  public static ComparisonReport of(RunReport a, RunReport b) {
    return of(
        Comparisons.of(ScoredRun.of(a), ScoredRun.of(b)),
        requireNonNullElse(a.target(), a.run()),
        a.examples(),
        requireNonNullElse(b.target(), b.run()),
        b.examples());
  }

  private static Map<String, RowResults> byId(List<RowResults> rows) {
    return rows.stream().collect(Collectors.toMap(RowResults::id, Function.identity()));
  }

  private static Group group(
      String title, List<String> ids, Map<String, RowResults> a, Map<String, RowResults> b) {
    List<Moved> rows =
        ids.stream()
            .limit(ROWS_SHOWN)
            .filter(id -> a.containsKey(id) && b.containsKey(id))
            .map(id -> moved(requireNonNull(a.get(id)), requireNonNull(b.get(id))))
            .toList();
    return new Group(title, rows, ids.size() - rows.size());
  }

  private static Moved moved(RowResults before, RowResults after) {
    return new Moved(
        after.id(),
        Part.ofQuestion(after.question().inputs() == null ? before.question() : after.question()),
        Side.of(before),
        Side.of(after));
  }

  public String title() {
    return ReportText.line(after + " against " + before + ": " + comparison.verdict().label());
  }

  /** The verdict, the rows that moved or were left out, and any warnings, a line each. */
  public List<String> lines() {
    return Stream.concat(
            ReportText.comparison(comparison).stream(), ReportText.warnings(comparison).stream())
        .toList();
  }
}
