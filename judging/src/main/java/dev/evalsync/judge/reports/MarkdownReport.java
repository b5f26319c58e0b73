package dev.evalsync.judge.reports;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.schemas.Escape;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A report for a pull request or a job's summary. */
final class MarkdownReport {
  // GitHub refuses a comment of more than 65,536 characters, which the reports of a set share.
  private static final int LENGTH = 60_000;
  private static final int ENTRIES_SHOWN = 5;
  private static final int ENTRY_LENGTH = 500;
  private static final int REASON_LENGTH = 2_000;

  private final StringBuilder out = new StringBuilder();
  private final int room;

  private MarkdownReport(int room) {
    this.room = room;
  }

  static String of(ReportSet reports) {
    int room = LENGTH / Math.max(1, reports.runs().size() + reports.comparisons().size());
    return Stream.of(
            reports.failures().stream()
                .map(failure -> "**" + Escape.markdown(failure.line()) + "**"),
            reports.runs().stream().map(report -> new MarkdownReport(room).write(report)),
            reports.comparisons().stream()
                .map(compared -> new MarkdownReport(room).write(compared)))
        .flatMap(Function.identity())
        .collect(Collectors.joining("\n\n"));
  }

  private String write(RunReport report) {
    list("## " + ReportText.headline(report), escaped(ReportText.summary(report)), room);
    list(
        "### " + ReportText.gate(report),
        report.gate().stream()
            .map(
                check ->
                    (check.passed() ? "- ok: " : "- **FAIL**: ") + Escape.markdown(check.message()))
            .toList(),
        room / 4);
    list("### Warnings", escaped(ReportText.warnings(report)), room / 3);
    if (report.baseline() != null) {
      list("### Against the baseline", escaped(ReportText.comparison(report.baseline())), room / 2);
    }
    List<RowResults> faulty = ReportText.faulty(report);
    list(
        "### Rows that did not always pass\n\n| Row | Results | Reason | Bug |\n|---|---|---|---|",
        faulty,
        row -> tableLine(cells(row)),
        room / 2);
    list("### What went wrong", faulty, MarkdownReport::details, room * 9 / 10);
    list(
        "### By label\n\n| Label | Rows | Pass rate | 95% interval |\n|---|---|---|---|",
        report.breakdown(), group -> tableLine(ReportText.cells(group)), room);
    return out.toString().stripTrailing();
  }

  private String write(ComparisonReport compared) {
    list("## " + Escape.markdown(compared.title()), escaped(compared.lines()), room);
    for (ComparisonReport.Group group : compared.groups()) {
      list(
          "### " + group.title(),
          group.rows(),
          row ->
              "#### "
                  + Escape.markdown(ReportText.line(row.id()))
                  + "\n\n"
                  + parts(row.question())
                  + side("Before", row.before())
                  + side("After", row.after()),
          out.length() + (room - out.length()) * 2 / 3);
    }
    return out.toString().stripTrailing();
  }

  private static String side(String when, ComparisonReport.Side side) {
    return "\n**"
        + when
        + ": "
        + Escape.markdown(side.outcomes())
        + "**\n\n"
        + result(side.result());
  }

  private static String details(RowResults row) {
    String summary =
        Escape.tags(ReportText.line(row.id() + ": " + ReportText.outcomes(row)))
            .replace("@", "@&zwj;");
    return "<details><summary>"
        + summary
        + "</summary>\n\n"
        + parts(Part.ofQuestion(row.question()))
        + result(ResultView.of(row.worst()))
        + "\n</details>\n";
  }

  private static String result(ResultView result) {
    String trace =
        result.trace() == null
            ? ""
            : result.traceIsLink()
                ? " · <a href=\"" + Escape.markup(result.trace()) + "\">trace</a>"
                : " · trace " + Escape.markdown(result.trace());
    return parts(result.parts())
        + "- **Reason:** "
        + withLines(Texts.shorten(result.reason(), REASON_LENGTH))
        + "\n- "
        + Escape.markdown(result.facts())
        + trace
        + "\n";
  }

  private static String parts(List<Part> parts) {
    return parts.stream()
        .map(
            part ->
                "- **"
                    + part.title()
                    + ":** "
                    + (part.entries().size() > 1 ? "<br>" : "")
                    + withLines(part.brief(ENTRIES_SHOWN, ENTRY_LENGTH).text())
                    + "\n")
        .collect(Collectors.joining());
  }

  private void list(String heading, List<String> lines, int until) {
    list(heading, lines, Function.identity(), until);
  }

  /**
   * Adds the items under a heading for as long as the report is shorter than {@code until}, and
   * counts the rest.
   */
  private <T> void list(String heading, List<T> items, Function<T, String> text, int until) {
    if (items.isEmpty()) {
      return;
    }
    out.append(heading).append(heading.endsWith("|") ? "\n" : "\n\n");
    int shown = 0;
    for (String item : (Iterable<String>) items.stream().map(text)::iterator) {
      if (out.length() + item.length() > until) {
        break;
      }
      out.append(item).append('\n');
      shown++;
    }
    out.append(
        shown < items.size()
            ? "\nAnd "
                + (items.size() - shown)
                + " more; the JSON and HTML reports have them all.\n\n"
            : "\n");
  }

  private static List<String> cells(RowResults row) {
    String bug = requireNonNullElse(row.labels().bugReference(), "");
    return Stream.of(
            row.id(),
            ReportText.outcomes(row),
            row.worst().reason().lines().findFirst().orElse(""),
            bug)
        .map(ReportText::line)
        .toList();
  }

  private static String tableLine(List<String> cells) {
    return cells.stream().map(Escape::markdown).collect(Collectors.joining(" | ", "| ", " |"));
  }

  private static List<String> escaped(List<String> lines) {
    return lines.stream().map(line -> "- " + Escape.markdown(line)).toList();
  }

  private static String withLines(String text) {
    return text.lines()
        .filter(line -> !line.isBlank())
        .map(Escape::markdown)
        .collect(Collectors.joining("<br>"));
  }
}
