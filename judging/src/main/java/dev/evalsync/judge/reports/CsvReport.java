package dev.evalsync.judge.reports;

import dev.evalsync.formats.csv.CsvLine;
import dev.evalsync.judge.stats.Reports;
import dev.evalsync.schemas.Escape;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.runs.Evidence;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.Tokens;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A report for a spreadsheet, with a line for each result. */
final class CsvReport {
  // No spreadsheet takes a longer cell.
  private static final int MAX_CELL = 32_000;
  private static final List<String> HEADER =
      List.of(
          "dataset",
          "run",
          "name",
          "target",
          "commit",
          "id",
          "tags",
          "repetition",
          "outcome",
          "score",
          "cause",
          "reason",
          "judge",
          "question",
          "reference",
          "criteria",
          "answer",
          "cut_off",
          "sent",
          "checks",
          "context",
          "tool_calls",
          "thinking",
          "latency_ms",
          "input_tokens",
          "output_tokens",
          "cost",
          "trace_url",
          "warnings");

  private CsvReport() {}

  static void write(ReportSet reports, Writer out) throws IOException {
    out.append(CsvLine.of(HEADER));
    for (RunReport report : reports.runs()) {
      List<String> ofWholeRun =
          report.warnings().stream().filter(warning -> !Reports.isAboutRows(warning)).toList();
      for (RowResults row : report.examples()) {
        for (int repetition = 0; repetition < row.results().size(); repetition++) {
          out.append('\n').append(CsvLine.of(cells(report, ofWholeRun, row, repetition)));
        }
      }
    }
    for (ReportSet.Failure failure : reports.failures()) {
      Map<String, String> known =
          Map.of("dataset", failure.dataset(), "outcome", "errored", "reason", failure.line());
      out.append('\n')
          .append(
              CsvLine.of(HEADER.stream().map(column -> known.getOrDefault(column, "")).toList()));
    }
  }

  private static List<String> cells(
      RunReport report, List<String> ofWholeRun, RowResults row, int repetition) {
    Result result = row.results().get(repetition);
    Evidence evidence = result.evidence();
    List<Part> parts =
        Stream.concat(Part.ofQuestion(row.question()).stream(), Part.ofResult(result).stream())
            .toList();
    Function<String, String> titled =
        titles ->
            parts.stream()
                .filter(part -> part.title().matches(titles))
                .map(Part::text)
                .collect(Collectors.joining("\n"));
    Tokens tokens = evidence.usage();
    return Stream.<@Nullable Object>of(
            report.dataset(),
            report.run(),
            report.name(),
            report.target(),
            report.commit(),
            row.id(),
            String.join(", ", row.labels().tags()),
            repetition,
            result.outcome().label(),
            result.score(),
            result.cause(),
            result.reason(),
            result.judge(),
            titled.apply("Question|Conversation|Other inputs"),
            titled.apply("Reference"),
            titled.apply("Criteria"),
            result.answer(),
            evidence.wasCutOff() ? "cut off" : null,
            titled.apply("Sent.*"),
            titled.apply("Checks"),
            titled.apply("Context"),
            titled.apply("Tool calls"),
            evidence.thinking(),
            evidence.latencyMs(),
            tokens == null ? null : tokens.inputTokens(),
            tokens == null ? null : tokens.outputTokens(),
            evidence.cost() == null ? null : evidence.cost().toPlainString(),
            evidence.traceUrl(),
            Stream.concat(ofWholeRun.stream(), evidence.warnings().stream())
                .collect(Collectors.joining("\n")))
        .map(
            value -> Texts.shorten(Escape.controlCharacters(Objects.toString(value, "")), MAX_CELL))
        .toList();
  }
}
