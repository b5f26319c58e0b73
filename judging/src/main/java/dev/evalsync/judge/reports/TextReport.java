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
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A run's report for a terminal. The gate comes last, where it stays in view. */
final class TextReport {
  private static final int ROWS_SHOWN = 100;
  private static final int GROUPS_SHOWN = 40;
  private static final int LISTED_SINGLY = 5;
  private static final int MOVED_SHOWN = 20;
  private static final int ENTRIES_SHOWN = 4;
  private static final int ENTRY_LENGTH = 300;
  private static final int REASON_LINES = 45;

  private final List<String> lines = new ArrayList<>();

  private TextReport() {}

  static String of(ReportSet reports) {
    return Stream.of(
            reports.runs().stream().map(report -> new TextReport().write(report)),
            reports.comparisons().stream().map(compared -> new TextReport().write(compared)),
            reports.failures().stream().map(ReportSet.Failure::line))
        .flatMap(Function.identity())
        .collect(Collectors.joining("\n\n\n"));
  }

  private String write(ComparisonReport compared) {
    lines.add(compared.title());
    lines.addAll(ReportText.comparison(compared.comparison()));
    for (ComparisonReport.Group group : compared.groups()) {
      section(
          group.title(),
          group.rows(),
          MOVED_SHOWN,
          row ->
              ReportText.line(row.id())
                  + parts(row.question())
                  + side("Before", row.before())
                  + side("After", row.after()));
    }
    return String.join("\n", lines);
  }

  private static String side(String when, ComparisonReport.Side side) {
    return "\n    "
        + when
        + ": "
        + side.outcomes()
        + parts(
                side.result().parts().stream()
                    .filter(part -> part.title().startsWith("Answer"))
                    .toList())
            .replace("\n", "\n  ");
  }

  private String write(RunReport report) {
    lines.add(ReportText.headline(report));
    lines.addAll(ReportText.summary(report));
    section("Warnings", ReportText.warnings(report), ROWS_SHOWN, warning -> warning);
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
    // The lines of a traceback are kept.
    String reason =
        first
            .worst()
            .reason()
            .lines()
            .limit(REASON_LINES)
            .map(line -> "\n    " + (line.startsWith(" ") ? "  " : "") + ReportText.line(line))
            .collect(Collectors.joining());
    if (alike.size() > 1) {
      return alike.size() + " rows, each " + outcomes + ": " + ids + reason;
    }
    String bug = first.labels().bugReference();
    String guards = bug == null ? "" : "\n    Guards against " + ReportText.line(bug);
    ResultView shown = ResultView.of(first.worst());
    String trace = shown.trace() == null ? "" : ", trace " + shown.trace();
    String facts =
        first.worst().answer() == null
            ? ""
            : "\n    (" + ReportText.line(shown.facts() + trace) + ")";
    return ids
        + ": "
        + outcomes
        + reason
        + guards
        + parts(Part.ofQuestion(first.question()))
        + parts(shown.parts())
        + facts;
  }

  private static String parts(List<Part> parts) {
    StringBuilder text = new StringBuilder();
    // The report's own list has the warnings.
    for (Part part : parts.stream().filter(each -> !each.title().equals("Warnings")).toList()) {
      List<Part.Entry> entries = part.brief(ENTRIES_SHOWN, ENTRY_LENGTH).entries();
      text.append("\n    ").append(part.title()).append(':');
      entries.forEach(
          entry ->
              text.append(entries.size() == 1 ? " " : "\n      ")
                  .append(Texts.oneLine(entry.labelled())));
    }
    return text.toString();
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
