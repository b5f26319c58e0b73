package dev.evalsync.judge.reports;

import dev.evalsync.schemas.Escape;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.TargetUsage;
import dev.evalsync.schemas.runs.Verdict;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/**
 * A run's report for a CI server: a test case for each row. A condition of the gate that is not met
 * is a failed case too, so that skipped rows or an empty run can't show as green.
 */
final class JunitReport {
  private final XMLStreamWriter xml;

  private JunitReport(XMLStreamWriter xml) {
    this.xml = xml;
  }

  static void write(ReportSet reports, Writer out) throws IOException {
    try {
      new JunitReport(XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(out))
          .write(reports);
    } catch (XMLStreamException e) {
      throw new IOException(e);
    }
  }

  private void write(ReportSet reports) throws XMLStreamException {
    Counts notRun = new Counts(0, 0, 0, reports.failures().size());
    xml.writeStartDocument("UTF-8", "1.0");
    startSuite(
        "testsuites",
        "evalsync",
        reports.runs().stream()
            .map(
                report ->
                    ReportText.rowCounts(report).plus(new Counts(0, unmet(report).size(), 0, 0)))
            .reduce(notRun, Counts::plus));
    boolean severalTargets = !reports.comparisons().isEmpty();
    for (RunReport report : reports.runs()) {
      write(report, report.dataset() + (severalTargets ? " on " + report.target() : ""));
    }
    for (ReportSet.Failure failure : reports.failures()) {
      startSuite("testsuite", failure.dataset(), Counts.of(Outcome.ERRORED));
      writeCase(failure.dataset(), "run", "error", "run", failure.line());
      xml.writeEndElement();
    }
    xml.writeEndDocument();
    xml.close();
  }

  private static List<Verdict.Check> unmet(RunReport report) {
    return report.gate().stream().filter(check -> !check.passed()).toList();
  }

  private void write(RunReport report, String suite) throws XMLStreamException {
    startSuite("testsuite", suite, ReportText.rowCounts(report));
    for (RowResults row : report.examples()) {
      start(
          "testcase",
          "classname",
          suite,
          "name",
          row.id(),
          "time",
          TargetUsage.of(row).latencyMs() / 1_000.0);
      Optional<Result> fault = ReportText.fault(row);
      if (fault.isPresent()) {
        writeFault(row, fault.get());
      }
      xml.writeEndElement();
    }
    start("system-out");
    text(ReportText.headline(report) + "\n" + String.join("\n", ReportText.summary(report)));
    for (String warning : ReportText.warnings(report)) {
      text("\nWarning: " + warning);
    }
    xml.writeEndElement();
    xml.writeEndElement();
    List<Verdict.Check> unmet = unmet(report);
    if (!unmet.isEmpty()) {
      startSuite("testsuite", suite + " gate", new Counts(0, unmet.size(), 0, 0));
      for (Verdict.Check check : unmet) {
        writeCase(suite + ".gate", check.name(), "failure", "gate", check.message());
      }
      xml.writeEndElement();
    }
  }

  private void writeCase(String className, String name, String element, String type, String message)
      throws XMLStreamException {
    start("testcase", "classname", className, "name", name);
    start(element, "type", type, "message", Texts.oneLine(message));
    xml.writeEndElement();
    xml.writeEndElement();
  }

  /** The writer escapes markup, but lets through characters that XML has no form for. */
  private void text(String text) throws XMLStreamException {
    xml.writeCharacters(Escape.controlCharacters(text));
  }

  private void writeFault(RowResults row, Result result) throws XMLStreamException {
    String element =
        switch (result.outcome()) {
          case ERRORED -> "error";
          case SKIPPED -> "skipped";
          case FAILED, PASSED -> "failure";
        };
    start(element, "message", ReportText.line(result.reason()));
    ResultView shown = ResultView.of(result);
    text(ReportText.outcomes(row) + "\nJudged by " + result.judge() + ": " + result.reason());
    for (Part part :
        Stream.concat(Part.ofQuestion(row.question()).stream(), shown.parts().stream()).toList()) {
      text("\n" + part.title() + ":" + (part.entries().size() == 1 ? " " : "\n") + part.text());
    }
    text("\n" + shown.facts() + (shown.trace() == null ? "" : "\nTrace: " + shown.trace()));
    if (row.labels().bugReference() != null) {
      text("\nGuards against " + row.labels().bugReference());
    }
    xml.writeEndElement();
  }

  private void startSuite(String element, String name, Counts counts) throws XMLStreamException {
    start(element, "name", name, "tests", counts.total(), "failures", counts.failed());
    xml.writeAttribute("errors", String.valueOf(counts.errored()));
    xml.writeAttribute("skipped", String.valueOf(counts.skipped()));
  }

  /** Opens an element on a new line. {@code attributes} are names and values in turn. */
  private void start(String element, Object... attributes) throws XMLStreamException {
    xml.writeCharacters("\n");
    xml.writeStartElement(element);
    for (int i = 0; i < attributes.length; i += 2) {
      xml.writeAttribute(
          attributes[i].toString(), Escape.controlCharacters(attributes[i + 1].toString()));
    }
  }
}
