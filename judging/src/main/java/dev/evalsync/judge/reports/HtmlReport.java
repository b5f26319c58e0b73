package dev.evalsync.judge.reports;

import static dev.evalsync.schemas.Escape.markup;

import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import java.util.List;
import java.util.stream.Stream;

/** A run's report as one page that loads nothing and runs no script. */
final class HtmlReport {
  private static final String HEAD =
      """
      <!doctype html>
      <html lang="en">
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
      <style>
      :root { color-scheme: light dark; --good: #1a7f37; --bad: #c62828; --other: #8a6100; --rule: #8884; }
      @media (prefers-color-scheme: dark) { :root { --good: #56d364; --bad: #ff8a80; --other: #e3b341; } }
      body { font: 15px/1.5 system-ui, sans-serif; max-width: 60rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
      h1 { font-size: 1.4rem; } h2 { font-size: 1.1rem; margin-top: 2rem; }
      ul { list-style: none; padding: 0; }
      table { border-collapse: collapse; width: 100%; }
      th, td { text-align: left; padding: .25rem .75rem .25rem 0; border-bottom: 1px solid var(--rule); }
      details { border-bottom: 1px solid var(--rule); padding: .4rem 0; } summary { cursor: pointer; }
      details p { margin: .4rem 0 .2rem 1.1rem; }
      blockquote { margin: 0 0 .5rem 1.1rem; padding-left: .75rem; border-left: 3px solid var(--rule); white-space: pre-wrap; }
      .passed { color: var(--good); } .failed { color: var(--bad); } .skipped, .errored { color: var(--other); }
      </style>
      """;

  private final StringBuilder out = new StringBuilder(HEAD);

  private HtmlReport() {}

  static String of(RunReport report) {
    return new HtmlReport().page(report);
  }

  private String page(RunReport report) {
    element("title", report.dataset() + ", run " + report.run());
    out.append("<main>\n");
    element("h1", ReportText.counts(report));
    list(ReportText.summary(report));
    element("h2", ReportText.gate(report));
    out.append("<ul>");
    report
        .gate()
        .forEach(
            check ->
                out.append(
                        check.passed()
                            ? "<li><b class=\"passed\">ok</b> "
                            : "<li><b class=\"failed\">FAIL</b> ")
                    .append(markup(check.message()))
                    .append("</li>\n"));
    out.append("</ul>\n");
    if (report.baseline() != null) {
      element("h2", "Against run " + report.baseline().runA());
      list(ReportText.comparison(report.baseline()));
      list(report.baseline().warnings());
    }
    rows("Rows that did not always pass", ReportText.faulty(report));
    breakdown(report.breakdown());
    rows(
        "Rows that always passed",
        report.examples().stream().filter(row -> ReportText.fault(row).isEmpty()).toList());
    return out.append("</main>\n</html>").toString();
  }

  private void breakdown(List<RunReport.Group> groups) {
    if (groups.isEmpty()) {
      return;
    }
    out.append(
        "<h2>By label</h2>\n"
            + "<table><tr><th>Label</th><th>Rows</th><th>Pass rate</th><th>95%"
            + " interval</th></tr>\n");
    for (RunReport.Group group : groups) {
      out.append("<tr>");
      ReportText.cells(group).forEach(cell -> element("td", cell));
      out.append("</tr>\n");
    }
    out.append("</table>\n");
  }

  private void rows(String title, List<RowResults> rows) {
    if (!rows.isEmpty()) {
      element("h2", title + " (" + rows.size() + ")");
    }
    for (RowResults row : rows) {
      out.append(ReportText.fault(row).isPresent() ? "<details open>" : "<details>")
          .append("<summary><b>")
          .append(markup(row.id()))
          .append("</b>: ")
          .append(markup(ReportText.outcomes(row)))
          .append("</summary>\n");
      String bug = row.labels().bugReference();
      if (bug != null) {
        out.append("<p>Guards against ")
            .append(
                bug.matches("https?://\\S+")
                    ? "<a rel=\"noreferrer\" href=\"" + markup(bug) + "\">" + markup(bug) + "</a>"
                    : markup(bug))
            .append("</p>\n");
      }
      Stream.concat(row.results().stream(), row.extraTries().stream())
          .distinct()
          .forEach(this::result);
      out.append("</details>\n");
    }
  }

  private void result(Result result) {
    out.append("<p><b class=\"")
        .append(result.outcome().label())
        .append("\">")
        .append(markup(ReportText.outcome(result)))
        .append("</b> ")
        .append(
            markup(
                "("
                    + result.judge()
                    + (result.score() == null ? "" : ", score " + result.score())
                    + ") "
                    + result.reason()))
        .append("</p>\n");
    if (result.answer() != null) {
      element("blockquote", result.answer());
    }
  }

  private void list(List<String> lines) {
    out.append("<ul>");
    lines.forEach(line -> element("li", line));
    out.append("</ul>\n");
  }

  private void element(String tag, String text) {
    out.append('<')
        .append(tag)
        .append('>')
        .append(markup(text))
        .append("</")
        .append(tag)
        .append(">\n");
  }
}
