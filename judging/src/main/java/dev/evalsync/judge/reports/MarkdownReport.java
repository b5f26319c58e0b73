package dev.evalsync.judge.reports;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.schemas.Escape;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A run's report for a pull request or a job's summary. */
final class MarkdownReport {
  // GitHub refuses a comment of more than 65,536 characters.
  private static final int TABLE_LENGTH = 20_000;
  private static final Pattern MARKUP = Pattern.compile("[\\\\`*_\\[\\]|~#$]");

  private MarkdownReport() {}

  /** The rows of a table that fit, and how many more there are. */
  public record Table(List<List<String>> rows, int omitted) {
    static Table of(List<List<String>> all) {
      int shown = 0;
      for (int length = 0; shown < all.size() && length < TABLE_LENGTH; shown++) {
        length += all.get(shown).stream().mapToInt(cell -> escape(cell).length() + 4).sum();
      }
      return new Table(all.subList(0, shown), all.size() - shown);
    }
  }

  static String of(RunReport report) {
    Table faulty = Table.of(ReportText.faulty(report).stream().map(MarkdownReport::cells).toList());
    Table groups = Table.of(report.breakdown().stream().map(ReportText::cells).toList());
    return ReportTemplate.render(
        "report.md.peb",
        MarkdownReport::escape,
        report,
        Map.of("faulty", faulty, "groups", groups));
  }

  private static List<String> cells(RowResults row) {
    String bug = requireNonNullElse(row.labels().bugReference(), "");
    return Stream.of(row.id(), ReportText.outcomes(row), row.worst().reason(), bug)
        .map(ReportText::line)
        .toList();
  }

  /** The invisible joiner after an at sign keeps a row's text from notifying anybody. */
  private static String escape(String text) {
    String html = Escape.tags(Texts.oneLine(text));
    return MARKUP.matcher(html).replaceAll("\\\\$0").replace("@", "@&zwj;");
  }
}
