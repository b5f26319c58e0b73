package dev.evalsync.judge.reports;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.schemas.Escape;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import io.pebbletemplates.pebble.PebbleEngine;
import io.pebbletemplates.pebble.loader.ClasspathLoader;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A report as one page that loads nothing and runs no script. Every value that its template prints
 * is escaped.
 */
final class HtmlReport {
  private HtmlReport() {}

  /** A run as the template shows it. */
  public record Section(
      RunReport report,
      String headline,
      List<String> summary,
      List<String> warnings,
      String gate,
      List<String> comparison,
      List<Rows> rows,
      List<List<String>> groups) {
    static Section of(RunReport report) {
      List<RowResults> passing =
          report.examples().stream().filter(row -> ReportText.fault(row).isEmpty()).toList();
      return new Section(
          report,
          ReportText.headline(report),
          ReportText.summary(report),
          ReportText.warnings(report),
          ReportText.gate(report),
          report.baseline() == null ? List.of() : ReportText.comparison(report.baseline()),
          List.of(
              new Rows(
                  "Rows that did not always pass",
                  ReportText.faulty(report).stream().map(Row::new).toList(),
                  true),
              new Rows("Rows that always passed", passing.stream().map(Row::new).toList(), false)),
          report.breakdown().stream().map(ReportText::cells).toList());
    }
  }

  /** Rows under one heading, which start out unfolded or not. */
  public record Rows(String title, List<Row> rows, boolean open) {}

  /**
   * Its texts are made when the template reaches it, so that those of a large run are never all in
   * memory.
   */
  public record Row(RowResults row) {
    public String outcomes() {
      return ReportText.outcomes(row);
    }

    public boolean bugIsLink() {
      return ResultView.isLink(row.labels().bugReference());
    }

    public List<Part> question() {
      return Part.ofQuestion(row.question());
    }

    public List<ResultView> results() {
      return ResultView.distinct(row);
    }
  }

  static void write(ReportSet reports, Writer out) throws IOException {
    String title =
        Stream.concat(
                reports.runs().stream()
                    .map(
                        report ->
                            report.dataset()
                                + ", "
                                + requireNonNullElse(report.name(), "run " + report.run())),
                reports.comparisons().stream().map(ComparisonReport::title))
            .findFirst()
            .orElse("evalsync");
    new PebbleEngine.Builder()
        .loader(new ClasspathLoader())
        .strictVariables(true)
        .newLineTrimming(false)
        .addEscapingStrategy("report", Escape::markup)
        .defaultEscapingStrategy("report")
        .build()
        .getTemplate("dev/evalsync/judge/reports/report.html.peb")
        .evaluate(
            out,
            Map.of(
                "title",
                title,
                "runs",
                reports.runs().stream().map(Section::of).toList(),
                "comparisons",
                reports.comparisons(),
                "failures",
                reports.failures()));
  }
}
