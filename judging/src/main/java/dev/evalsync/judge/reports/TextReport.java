package dev.evalsync.judge.reports;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** A run's report for a terminal. The gate comes last, where it stays in view. */
final class TextReport {
  private static final int ROWS_SHOWN = 100;
  private static final int GROUPS_SHOWN = 40;
  private static final int LISTED_SINGLY = 5;

  private TextReport() {}

  static String of(RunReport report) {
    List<String> lines = new ArrayList<>(List.of(ReportText.counts(report)));
    lines.addAll(ReportText.summary(report));
    section(
        "Rows that did not always pass",
        alike(ReportText.faulty(report)),
        ROWS_SHOWN,
        TextReport::rows,
        lines);
    int width =
        report.breakdown().stream()
            .limit(GROUPS_SHOWN)
            .mapToInt(group -> ReportText.cells(group).get(0).length())
            .max()
            .orElse(1);
    section(
        "Rows, pass rate and 95% interval by label",
        report.breakdown(),
        GROUPS_SHOWN,
        group -> ("%-" + width + "s %6s %7s  %s").formatted(ReportText.cells(group).toArray()),
        lines);
    if (report.baseline() != null) {
      section(
          "Against run " + ReportText.line(report.baseline().runA()),
          ReportText.comparison(report.baseline()),
          ROWS_SHOWN,
          line -> line,
          lines);
    }
    section(
        ReportText.gate(report),
        report.gate(),
        ROWS_SHOWN,
        check -> (check.passed() ? "ok    " : "FAIL  ") + Texts.oneLine(check.message()),
        lines);
    return String.join("\n", lines);
  }

  /**
   * Groups many rows that have the same skip or error into one entry. Failures are never grouped.
   */
  private static List<List<RowResults>> alike(List<RowResults> faulty) {
    Map<String, List<RowResults>> groups = new LinkedHashMap<>();
    for (RowResults row : faulty) {
      Result fault = row.worst();
      String key =
          fault.outcome() == Outcome.FAILED
              ? row.id()
              : "\n" + ReportText.outcomes(row) + fault.reason();
      groups.computeIfAbsent(key, unused -> new ArrayList<>()).add(row);
    }
    return groups.values().stream()
        .flatMap(
            rows -> rows.size() > LISTED_SINGLY ? Stream.of(rows) : rows.stream().map(List::of))
        .toList();
  }

  private static String rows(List<RowResults> alike) {
    RowResults first = alike.get(0);
    return alike.size() == 1
        ? row(first)
        : alike.size()
            + " rows, each "
            + ReportText.outcomes(first)
            + ": "
            + ReportText.ids(alike.stream().map(RowResults::id).toList())
            + "\n    "
            + ReportText.line(first.worst().reason());
  }

  private static String row(RowResults row) {
    String bug =
        row.labels().bugReference() == null
            ? ""
            : "\n    Guards against " + ReportText.line(row.labels().bugReference());
    return ReportText.line(row.id())
        + ": "
        + ReportText.outcomes(row)
        + "\n    "
        + ReportText.line(row.worst().reason())
        + bug;
  }

  private static <T> void section(
      String title, List<T> items, int shown, Function<T, String> text, List<String> lines) {
    if (!items.isEmpty()) {
      lines.add("");
      lines.add(title);
      items.stream().limit(shown).forEach(item -> lines.add("  " + text.apply(item)));
    }
    if (items.size() > shown) {
      lines.add("  and " + (items.size() - shown) + " more; --format json or html has them all");
    }
  }
}
