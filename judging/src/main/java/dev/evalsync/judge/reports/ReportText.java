package dev.evalsync.judge.reports;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.runs.Comparison;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Interval;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * The sentences that all report formats share. Each is one line of plain text, which the format
 * escapes.
 */
public final class ReportText {
  private static final int IDS_SHOWN = 20;
  private static final int LINE_LENGTH = 600;

  private ReportText() {}

  /** The headline. Skips and errors come first, so that no pass rate is read without them. */
  static String counts(RunReport report) {
    Counts counts = report.results();
    long scored = counts.passed() + counts.failed();
    return "%d scored, %d skipped, %d errored; %d passed, %d failed"
        .formatted(scored, counts.skipped(), counts.errored(), counts.passed(), counts.failed());
  }

  static List<String> summary(RunReport report) {
    List<String> lines = new ArrayList<>();
    String size = Texts.count(report.rows(), "row") + " × " + report.repetitions();
    String judge = report.judge().isEmpty() ? "" : ", judged by " + report.judge();
    lines.add(line("Run " + report.run() + " of " + report.dataset() + ": " + size + judge));
    if (report.rows() > 0) {
      String rate = Texts.percent(report.passRate());
      lines.add("Pass rate " + rate + " (95% interval " + range(report.passRateCi()) + ")");
    }
    if (report.judgeNote() != null) {
      lines.add(line(report.judgeNote()));
    }
    if (report.weakCriteria() > 0) {
      lines.add("Weak criteria, only a failure mode: " + Texts.count(report.weakCriteria(), "row"));
    }
    list("Flaky", report.flaky(), lines);
    long extra = report.examples().stream().mapToLong(row -> row.extraTries().size()).sum();
    if (extra > 0) {
      lines.add("Extra tries of rows that guard against a bug, outside the pass rate: " + extra);
    }
    RunReport.Usage usage = report.usage();
    if (usage != null && usage.calls() + usage.cached() > 0) {
      String took =
          Texts.count(usage.calls(), "call") + " and " + Texts.count(usage.tokens(), "token");
      String cached = Texts.count(usage.cached(), "verdict");
      lines.add("The judge took " + took + "; " + cached + " came from the cache");
    }
    return lines;
  }

  /** The gate's heading. It counts the rows that did not pass, which a bare "pass" would hide. */
  static String gate(RunReport report) {
    long open = report.examples().stream().filter(row -> fault(row).isPresent()).count();
    return "pass".equals(report.verdict()) && open > 0
        ? "Gate: pass, but " + Texts.count(open, "row") + " did not always pass"
        : "Gate: " + report.verdict();
  }

  public static List<String> comparison(Comparison comparison) {
    List<String> lines = new ArrayList<>(List.of(line(comparison.summary())));
    list("Regressed", comparison.regressed(), lines);
    list("Fixed", comparison.fixed(), lines);
    list("Left out as changed", comparison.changed(), lines);
    list("Left out as added", comparison.added(), lines);
    list("Left out as removed", comparison.removed(), lines);
    return lines;
  }

  /** What a comparison warns of, as lines for a terminal. */
  public static List<String> warnings(Comparison comparison) {
    return comparison.warnings().stream().map(text -> "Warning: " + Texts.oneLine(text)).toList();
  }

  private static void list(String what, List<String> ids, List<String> lines) {
    if (!ids.isEmpty()) {
      lines.add(what + " (" + ids.size() + "): " + ids(ids));
    }
  }

  static String ids(List<String> ids) {
    return ids.stream().limit(IDS_SHOWN).map(ReportText::line).collect(Collectors.joining(", "))
        + (ids.size() > IDS_SHOWN ? " and " + (ids.size() - IDS_SHOWN) + " more" : "");
  }

  /** The worst result of a row that did not always pass. */
  static Optional<Result> fault(RowResults row) {
    return Optional.of(row.worst()).filter(result -> result.outcome() != Outcome.PASSED);
  }

  /** The rows that did not always pass, failures first. */
  static List<RowResults> faulty(RunReport report) {
    return report.examples().stream()
        .filter(row -> fault(row).isPresent())
        .sorted(Comparator.comparing(RowResults::worst, RowResults.WORST_FIRST))
        .toList();
  }

  /** Such as "1 passed, 1 errored (timeout)". */
  static String outcomes(RowResults row) {
    String extra = row.extraTries().isEmpty() ? "" : "; extra tries: " + outcomes(row.extraTries());
    return outcomes(row.results()) + extra;
  }

  private static String outcomes(List<Result> results) {
    Map<String, Integer> counts = new LinkedHashMap<>();
    results.stream()
        .sorted(Comparator.comparing(Result::outcome))
        .forEach(result -> counts.merge(outcome(result), 1, Integer::sum));
    return counts.entrySet().stream()
        .map(entry -> entry.getValue() + " " + entry.getKey())
        .collect(Collectors.joining(", "));
  }

  static String outcome(Result result) {
    return result.outcome().label()
        + (result.cause() == null ? "" : " (" + line(result.cause()) + ")");
  }

  /** A group's label, rows, pass rate and interval. */
  static List<String> cells(RunReport.Group group) {
    return List.of(
        line(group.by().replace('_', ' ') + " " + group.name()),
        String.valueOf(group.rows()),
        Texts.percent(group.passRate()),
        range(group.passRateCi()));
  }

  static String range(Interval interval) {
    return Texts.percent(interval.low()) + " to " + Texts.percent(interval.high());
  }

  static String line(String text) {
    return Texts.shorten(Texts.oneLine(text), LINE_LENGTH);
  }
}
