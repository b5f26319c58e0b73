package dev.evalsync.judge.reports;

import dev.evalsync.schemas.json.RecordJson;
import java.io.IOException;
import java.io.Writer;

/** The ways to print a report. */
public enum ReportFormat {
  TEXT("txt"),
  JSON("json"),
  JUNIT("xml"),
  MARKDOWN("md"),
  HTML("html"),
  CSV("csv");

  private final String ending;

  ReportFormat(String ending) {
    this.ending = ending;
  }

  /** The ending of a file in this format, with its dot. */
  public String ending() {
    return "." + ending;
  }

  /** Writes the reports, with a last line end. The text of a large one is never held whole. */
  public void write(ReportSet reports, Writer out) throws IOException {
    switch (this) {
      case TEXT -> out.write(TextReport.of(reports));
      case JSON -> RecordJson.write(reports.json(), out);
      case JUNIT -> JunitReport.write(reports, out);
      case MARKDOWN -> out.write(MarkdownReport.of(reports));
      case HTML -> HtmlReport.write(reports, out);
      case CSV -> CsvReport.write(reports, out);
    }
    out.append('\n').flush();
  }
}
