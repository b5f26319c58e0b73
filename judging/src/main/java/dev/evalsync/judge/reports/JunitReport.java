package dev.evalsync.judge.reports;

import static dev.evalsync.schemas.Escape.markup;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.Verdict;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;

/**
 * A run's report for a CI server: a test case for each row. A condition of the gate that is not met
 * is a failed case too, so that skipped rows or an empty run can't show as green.
 */
final class JunitReport {
  private JunitReport() {}

  static String of(RunReport report) {
    StringBuilder rows = new StringBuilder();
    Counts counts = Counts.NONE;
    for (RowResults row : report.examples()) {
      Optional<Result> fault = ReportText.fault(row);
      counts = counts.plus(Counts.of(fault.map(Result::outcome).orElse(Outcome.PASSED)));
      rows.append(
          testCase(report.dataset(), row.id(), fault.map(result -> fault(row, result)).orElse("")));
    }
    StringBuilder gate = new StringBuilder();
    List<Verdict.Check> unmet = report.gate().stream().filter(check -> !check.passed()).toList();
    unmet.forEach(
        check ->
            gate.append(
                testCase(
                    report.dataset() + ".gate",
                    check.name(),
                    "<failure type=\"gate\" message=\""
                        + markup(Texts.oneLine(check.message()))
                        + "\"/>")));
    Counts failedChecks = new Counts(0, unmet.size(), 0, 0);
    rows.append("    <system-out>")
        .append(
            markup(
                ReportText.counts(report) + "\n" + String.join("\n", ReportText.summary(report))))
        .append("</system-out>\n");
    return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"evalsync\""
        + totals(counts.plus(failedChecks))
        + ">\n"
        + suite(report.dataset(), counts, rows)
        + (unmet.isEmpty() ? "" : suite(report.dataset() + " gate", failedChecks, gate))
        + "</testsuites>";
  }

  private static String fault(RowResults row, Result result) {
    String element =
        switch (result.outcome()) {
          case ERRORED -> "error";
          case SKIPPED -> "skipped";
          case FAILED, PASSED -> "failure";
        };
    StringJoiner detail =
        new StringJoiner("\n")
            .add(ReportText.outcomes(row))
            .add("Judged by " + result.judge() + ": " + result.reason());
    if (result.answer() != null) {
      detail.add("Answer: " + result.answer());
    }
    if (row.labels().bugReference() != null) {
      detail.add("Guards against " + row.labels().bugReference());
    }
    return "<%s message=\"%s\">%s</%s>"
        .formatted(
            element, markup(ReportText.line(result.reason())), markup(detail.toString()), element);
  }

  private static String testCase(String group, String name, String content) {
    return "    <testcase classname=\""
        + markup(group)
        + "\" name=\""
        + markup(name)
        + (content.isEmpty() ? "\"/>\n" : "\">" + content + "</testcase>\n");
  }

  private static String suite(String name, Counts counts, CharSequence cases) {
    return "  <testsuite name=\""
        + markup(name)
        + "\""
        + totals(counts)
        + ">\n"
        + cases
        + "  </testsuite>\n";
  }

  private static String totals(Counts counts) {
    return " tests=\"%s\" failures=\"%s\" errors=\"%s\" skipped=\"%s\""
        .formatted(counts.total(), counts.failed(), counts.errored(), counts.skipped());
  }
}
