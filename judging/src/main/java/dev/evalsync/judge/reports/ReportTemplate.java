package dev.evalsync.judge.reports;

import dev.evalsync.schemas.runs.RunReport;
import io.pebbletemplates.pebble.PebbleEngine;
import io.pebbletemplates.pebble.extension.escaper.EscapingStrategy;
import io.pebbletemplates.pebble.loader.ClasspathLoader;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Fills one of this package's Pebble templates. Every value that it prints is escaped. */
final class ReportTemplate {
  private ReportTemplate() {}

  /** The template gets the report, its headings and summaries, and {@code more}. */
  static String render(
      String name, EscapingStrategy escape, RunReport report, Map<String, Object> more) {
    List<String> comparison = new ArrayList<>();
    if (report.baseline() != null) {
      comparison.addAll(ReportText.comparison(report.baseline()));
      comparison.addAll(report.baseline().warnings());
    }
    Map<String, Object> model = new HashMap<>(more);
    model.put("report", report);
    model.put("counts", ReportText.counts(report));
    model.put("summary", ReportText.summary(report));
    model.put("gate", ReportText.gate(report));
    model.put("comparison", comparison);
    StringWriter out = new StringWriter();
    try {
      new PebbleEngine.Builder()
          .loader(new ClasspathLoader())
          .strictVariables(true)
          .newLineTrimming(false)
          .addEscapingStrategy("report", escape)
          .defaultEscapingStrategy("report")
          .build()
          .getTemplate("dev/evalsync/judge/reports/" + name)
          .evaluate(out, model);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toString().stripTrailing();
  }
}
