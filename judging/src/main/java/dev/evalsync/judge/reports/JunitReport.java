package dev.evalsync.judge.reports;

import dev.evalsync.schemas.Escape;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.Verdict;
import java.io.StringWriter;
import java.util.List;
import java.util.Optional;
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

  static String of(RunReport report) {
    StringWriter out = new StringWriter();
    try {
      new JunitReport(XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(out))
          .write(report);
    } catch (XMLStreamException e) {
      throw new IllegalStateException(e);
    }
    // The writer escapes markup, but lets through characters that XML has no form for.
    return Escape.controlCharacters(out.toString());
  }

  private void write(RunReport report) throws XMLStreamException {
    Counts rows =
        report.examples().stream()
            .map(row -> Counts.of(row.worst().outcome()))
            .reduce(Counts.NONE, Counts::plus);
    List<Verdict.Check> unmet = report.gate().stream().filter(check -> !check.passed()).toList();
    Counts gate = new Counts(0, unmet.size(), 0, 0);
    xml.writeStartDocument("UTF-8", "1.0");
    startSuite("testsuites", "evalsync", rows.plus(gate));
    startSuite("testsuite", report.dataset(), rows);
    for (RowResults row : report.examples()) {
      start("testcase", "classname", report.dataset(), "name", row.id());
      Optional<Result> fault = ReportText.fault(row);
      if (fault.isPresent()) {
        writeFault(row, fault.get());
      }
      xml.writeEndElement();
    }
    start("system-out");
    xml.writeCharacters(
        ReportText.counts(report) + "\n" + String.join("\n", ReportText.summary(report)));
    xml.writeEndElement();
    xml.writeEndElement();
    if (!unmet.isEmpty()) {
      startSuite("testsuite", report.dataset() + " gate", gate);
    }
    for (Verdict.Check check : unmet) {
      start("testcase", "classname", report.dataset() + ".gate", "name", check.name());
      start("failure", "type", "gate", "message", Texts.oneLine(check.message()));
      xml.writeEndElement();
      xml.writeEndElement();
    }
    xml.writeEndDocument();
    xml.close();
  }

  private void writeFault(RowResults row, Result result) throws XMLStreamException {
    String element =
        switch (result.outcome()) {
          case ERRORED -> "error";
          case SKIPPED -> "skipped";
          case FAILED, PASSED -> "failure";
        };
    start(element, "message", ReportText.line(result.reason()));
    xml.writeCharacters(
        ReportText.outcomes(row) + "\nJudged by " + result.judge() + ": " + result.reason());
    if (result.answer() != null) {
      xml.writeCharacters("\nAnswer: " + result.answer());
    }
    if (row.labels().bugReference() != null) {
      xml.writeCharacters("\nGuards against " + row.labels().bugReference());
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
      xml.writeAttribute(attributes[i].toString(), attributes[i + 1].toString());
    }
  }
}
