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

  private final List<String> lines = new ArrayList<>();

  private TextReport() {}

  static String of(RunReport report) {
    return new TextReport().write(report);
  }

  private String write(RunReport report) {
    lines.add(ReportText.counts(report));
    lines.addAll(ReportText.summary(report));
    List<List<RowResults>> faulty = alike(ReportText.faulty(report));
    section("Rows that did not always pass", faulty, ROWS_SHOWN, TextReport::entry);

    List<List<String>> groups = report.breakdown().stream().map(ReportText::cells).toList();
    int width =
        groups.stream()
            .limit(GROUPS_SHOWN)
            .mapToInt(cells -> cells.get(0).length())
            .max()
            .orElse(1);
    Function<List<String>, String> aligned =
        cells -> ("%-" + width + "s %6s %7s  %s").formatted(cells.toArray());
    section("Rows, pass rate and 95% interval by label", groups, GROUPS_SHOWN, aligned);

    if (report.baseline() != null) {
      String title = "Against run " + ReportText.line(report.baseline().runA());
      section(title, ReportText.comparison(report.baseline()), ROWS_SHOWN, line -> line);
    }
    section(
        ReportText.gate(report),
        report.gate(),
        ROWS_SHOWN,
        check -> (check.passed() ? "ok    " : "FAIL  ") + Texts.oneLine(check.message()));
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

  private static String entry(List<RowResults> alike) {
    RowResults first = alike.get(0);
    String outcomes = ReportText.outcomes(first);
    String ids = ReportText.ids(alike.stream().map(RowResults::id).toList());
    String reason = "\n    " + ReportText.line(first.worst().reason());
    if (alike.size() > 1) {
      return alike.size() + " rows, each " + outcomes + ": " + ids + reason;
    }
    String bug = first.labels().bugReference();
    String guards = bug == null ? "" : "\n    Guards against " + ReportText.line(bug);
    return ids + ": " + outcomes + reason + guards;
  }

  private <T> void section(String title, List<T> items, int shown, Function<T, String> text) {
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
