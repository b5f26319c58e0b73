package dev.evalsync.app.runs;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import java.util.StringJoiner;

/** A run's report for a terminal. It says how much was scored before it says how well. */
final class TextReport {
  private TextReport() {}

  static String of(RunReport report) {
    Counts counts = report.results();
    StringJoiner lines = new StringJoiner("\n");
    lines.add(
        "%s × %d, judged by %s"
            .formatted(Texts.count(report.rows(), "row"), report.repetitions(), report.judge()));
    lines.add(
        "%d scored, %d skipped, %d errored; %d passed, %d failed"
            .formatted(
                counts.passed() + counts.failed(),
                counts.skipped(),
                counts.errored(),
                counts.passed(),
                counts.failed()));
    for (RowResults row : report.examples()) {
      row.results().stream()
          .filter(result -> result.outcome() != Outcome.PASSED)
          .findFirst()
          .ifPresent(
              result ->
                  lines.add(
                      "  "
                          + Texts.oneLine(
                              result.outcome().label() + " " + row.id() + ": " + result.reason())));
    }
    lines.add("Gate: " + report.verdict());
    report
        .gate()
        .forEach(check -> lines.add((check.passed() ? "  ok    " : "  FAIL  ") + check.message()));
    return lines.toString();
  }
}
