package dev.evalsync.judge.reports;

import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.schemas.runs.RunReport;

/** The ways to print a run's report. */
public enum ReportFormat {
  TEXT,
  JSON,
  JUNIT,
  MARKDOWN,
  HTML;

  public String render(RunReport report) {
    return switch (this) {
      case TEXT -> TextReport.of(report);
      case JSON -> RecordJson.string(report);
      case JUNIT -> JunitReport.of(report);
      case MARKDOWN -> MarkdownReport.of(report);
      case HTML -> HtmlReport.of(report);
    };
  }
}
