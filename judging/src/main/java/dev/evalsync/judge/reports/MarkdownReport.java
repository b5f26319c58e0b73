package dev.evalsync.judge.reports;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.schemas.Escape;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A run's report for a pull request or a job's summary. */
final class MarkdownReport {
  // GitHub refuses a comment of more than 65,536 characters.
  private static final int TABLE_LENGTH = 20_000;
  private static final Pattern MARKUP = Pattern.compile("[\\\\`*_\\[\\]|~#$]");

  private MarkdownReport() {}

  static String of(RunReport report) {
    StringBuilder out = new StringBuilder("## " + ReportText.counts(report) + "\n\n");
    bullets(ReportText.summary(report), out);
    out.append("### ").append(escape(ReportText.gate(report))).append("\n\n");
    report
        .gate()
        .forEach(
            check ->
                out.append(check.passed() ? "- ok: " : "- **FAIL**: ")
                    .append(escape(check.message()))
                    .append('\n'));
    out.append('\n');
    if (report.baseline() != null) {
      out.append("### Against the baseline\n\n");
      bullets(
          Stream.concat(
                  ReportText.comparison(report.baseline()).stream(),
                  report.baseline().warnings().stream())
              .toList(),
          out);
    }
    table(
        "Rows that did not always pass",
        List.of("Row", "Results", "Reason", "Bug"),
        ReportText.faulty(report).stream().map(MarkdownReport::cells).toList(),
        out);
    table(
        "By label",
        List.of("Label", "Rows", "Pass rate", "95% interval"),
        report.breakdown().stream().map(ReportText::cells).toList(),
        out);
    return out.toString().stripTrailing();
  }

  private static List<String> cells(RowResults row) {
    return Stream.of(
            row.id(),
            ReportText.outcomes(row),
            ReportText.fault(row).orElseThrow().reason(),
            requireNonNullElse(row.labels().bugReference(), ""))
        .map(ReportText::line)
        .toList();
  }

  private static void bullets(List<String> lines, StringBuilder out) {
    lines.forEach(line -> out.append("- ").append(escape(line)).append('\n'));
    out.append('\n');
  }

  private static void table(
      String title, List<String> head, List<List<String>> rows, StringBuilder out) {
    if (rows.isEmpty()) {
      return;
    }
    out.append("### ")
        .append(title)
        .append("\n\n| ")
        .append(String.join(" | ", head))
        .append(" |\n|")
        .append("---|".repeat(head.size()))
        .append('\n');
    int limit = out.length() + TABLE_LENGTH;
    int shown = 0;
    for (; shown < rows.size() && out.length() < limit; shown++) {
      out.append(
          rows.get(shown).stream()
              .map(MarkdownReport::escape)
              .collect(Collectors.joining(" | ", "| ", " |\n")));
    }
    out.append(
        shown < rows.size()
            ? "\nAnd "
                + (rows.size() - shown)
                + " more; the JSON and HTML reports have them all.\n\n"
            : "\n");
  }

  /** The invisible joiner after an at sign keeps a row's text from notifying anybody. */
  private static String escape(String text) {
    String html = Escape.tags(Texts.oneLine(text));
    return MARKUP.matcher(html).replaceAll("\\\\$0").replace("@", "@&zwj;");
  }
}
