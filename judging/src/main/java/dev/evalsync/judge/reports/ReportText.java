package dev.evalsync.judge.reports;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.Preview;
import dev.evalsync.schemas.runs.Comparison;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Interval;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.TargetUsage;
import dev.evalsync.schemas.runs.Tokens;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The sentences that all report formats share. Each is one line of plain text, which the format
 * escapes.
 */
public final class ReportText {
  private static final int IDS_SHOWN = 20;
  private static final int LINE_LENGTH = 600;
  private static final int COMMIT_LENGTH = 12;

  private ReportText() {}

  /** The headline, such as "6 of 25 rows failed". A row counts under its worst result. */
  public static String headline(RunReport report) {
    return headline(rowCounts(report));
  }

  /** The same from how many rows have each outcome as their worst. */
  public static String headline(Counts rows) {
    if (rows.passed() == rows.total()) {
      return rows.total() == 0
          ? "No rows were scored"
          : rows.total() == 1
              ? "The only row passed"
              : "All " + Texts.count(rows.total(), "row") + " passed";
    }
    StringJoiner parts = new StringJoiner(", ");
    for (Outcome outcome : List.of(Outcome.FAILED, Outcome.ERRORED, Outcome.SKIPPED)) {
      if (rows.count(outcome) > 0) {
        String ofAll = parts.length() == 0 ? " of " + Texts.count(rows.total(), "row") : "";
        parts.add(
            String.format(Locale.ROOT, "%,d%s %s", rows.count(outcome), ofAll, outcome.label()));
      }
    }
    return parts.toString();
  }

  /** How many rows have each outcome as their worst. */
  static Counts rowCounts(RunReport report) {
    return report.examples().stream()
        .map(row -> Counts.of(row.worst().outcome()))
        .reduce(Counts.NONE, Counts::plus);
  }

  /** The results. Skips and errors come first, so that no pass rate is read without them. */
  private static String counts(RunReport report) {
    Counts counts = report.results();
    long scored = counts.passed() + counts.failed();
    return "%d scored, %d skipped, %d errored; %d passed, %d failed"
        .formatted(scored, counts.skipped(), counts.errored(), counts.passed(), counts.failed());
  }

  static List<String> summary(RunReport report) {
    List<String> lines = new ArrayList<>();
    list("Broke since the baseline", report.regressions(), lines);
    lines.add("Results: " + counts(report));
    String size = Texts.count(report.rows(), "row") + " × " + report.repetitions();
    String judge = report.judge().isEmpty() ? "" : ", judged by " + report.judge();
    String name = report.name() == null ? "" : " \"" + report.name() + "\"";
    lines.add(line("Run " + report.run() + name + " of " + report.dataset() + ": " + size + judge));
    lines.addAll(subject(report));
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
      lines.add("Extra tries of rows that seemed to break, outside the pass rate: " + extra);
    }
    lines.addAll(spending(report));
    return lines;
  }

  /** What was tested, as far as the report says. */
  public static List<String> subject(RunReport report) {
    List<String> parts = new ArrayList<>();
    Optional.ofNullable(report.target()).ifPresent(target -> parts.add("Target " + target));
    Optional.ofNullable(report.commit())
        .ifPresent(
            commit ->
                parts.add(
                    (parts.isEmpty() ? "Commit " : "commit ")
                        + commit.substring(0, Math.min(commit.length(), COMMIT_LENGTH))
                        + (Boolean.TRUE.equals(report.uncommitted())
                            ? " with uncommitted changes"
                            : "")));
    Optional.ofNullable(report.answersOf())
        .ifPresent(run -> parts.add("as it answered in run " + run));
    return parts.isEmpty() ? List.of() : List.of(line(String.join(", ", parts)));
  }

  /** The time, tokens and money that the target and the judge took. */
  public static List<String> spending(RunReport report) {
    List<String> lines = new ArrayList<>();
    TargetUsage target = requireNonNullElse(report.targetUsage(), TargetUsage.NONE);
    StringJoiner took = new StringJoiner("; ");
    if (target.timedAnswers() > 0) {
      took.add(
          "%s in all, %s an answer on average and %s at most"
              .formatted(
                  time(target.latencyMs()),
                  time(target.latencyMs() / target.timedAnswers()),
                  time(target.slowestMs())));
    }
    if (target.inputTokens() + target.outputTokens() > 0) {
      took.add(tokens(new Tokens(target.inputTokens(), target.outputTokens())));
    }
    if (target.pricedAnswers() > 0) {
      took.add(
          "cost "
              + amount(target.cost())
              + " for "
              + Texts.count(target.pricedAnswers(), "answer"));
    }
    if (took.length() > 0) {
      lines.add("The target took " + took);
    }
    RunReport.Usage judge = report.usage();
    if (judge != null && judge.calls() + judge.cached() > 0) {
      String cost = judge.cost() == null ? "" : ", and cost " + amount(judge.cost());
      lines.add(
          "The judge took %s and %s%s; %s came from the cache"
              .formatted(
                  Texts.count(judge.calls(), "call"),
                  Texts.count(judge.tokens(), "token"),
                  cost,
                  Texts.count(judge.cached(), "verdict")));
    }
    return lines;
  }

  /** All that a reader is warned of, the comparison with the baseline included. */
  static List<String> warnings(RunReport report) {
    return Stream.concat(
            report.warnings().stream(),
            Stream.ofNullable(report.baseline()).flatMap(baseline -> baseline.warnings().stream()))
        .map(ReportText::line)
        .toList();
  }

  static String time(long millis) {
    return millis < 1_000
        ? millis + " ms"
        : String.format(Locale.ROOT, "%,.1f s", millis / 1_000.0);
  }

  static String tokens(Tokens tokens) {
    return String.format(
        Locale.ROOT, "%,d tokens in and %,d out", tokens.inputTokens(), tokens.outputTokens());
  }

  /** An amount of money has no unit here, as it is in whatever currency the prices were. */
  static String amount(BigDecimal cost) {
    return cost.round(new MathContext(6)).stripTrailingZeros().toPlainString();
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

  /** The rows that did not always pass: regressions first, and then failures. */
  static List<RowResults> faulty(RunReport report) {
    return report.examples().stream()
        .filter(row -> fault(row).isPresent())
        .sorted(
            Comparator.comparing((RowResults row) -> !row.isRegression())
                .thenComparing(RowResults::worst, RowResults.WORST_FIRST))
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

  /** What a preview's comment says of a row that did not always pass. */
  public static Preview.Failure failure(RowResults row) {
    Result worst = row.worst();
    String question =
        Part.ofQuestion(row.question()).stream()
            .findFirst()
            .map(part -> part.brief(3, LINE_LENGTH).text())
            .orElse("");
    return new Preview.Failure(
        row.id(),
        row.isRegression(),
        outcomes(row),
        line(question),
        line(requireNonNullElse(worst.answer(), "")),
        line(worst.reason()));
  }
}
