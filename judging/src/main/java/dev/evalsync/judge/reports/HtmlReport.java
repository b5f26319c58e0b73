package dev.evalsync.judge.reports;

import dev.evalsync.schemas.Escape;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A run's report as one page that loads nothing and runs no script. */
final class HtmlReport {
  private HtmlReport() {}

  /** A row as the template shows it, with equal results shown once. */
  public record Row(String id, String outcomes, @Nullable String bug, List<Result> results) {
    static Row of(RowResults row) {
      List<Result> results =
          Stream.concat(row.results().stream(), row.extraTries().stream()).distinct().toList();
      return new Row(row.id(), ReportText.outcomes(row), row.labels().bugReference(), results);
    }

    public boolean bugIsLink() {
      return bug != null && bug.matches("https?://\\S+");
    }
  }

  static String of(RunReport report) {
    List<Row> passing =
        report.examples().stream()
            .filter(row -> ReportText.fault(row).isEmpty())
            .map(Row::of)
            .toList();
    List<Row> faulty = ReportText.faulty(report).stream().map(Row::of).toList();
    List<List<String>> groups = report.breakdown().stream().map(ReportText::cells).toList();
    Map<String, Object> model = Map.of("faulty", faulty, "groups", groups, "passing", passing);
    return ReportTemplate.render("report.html.peb", Escape::markup, report, model);
  }
}
