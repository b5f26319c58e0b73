package dev.evalsync.app.datasets;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.datasets.CheckReport.Finding;
import dev.evalsync.formats.Location;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.SyncState;
import dev.evalsync.sync.NoteLint;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Prints a check for a person, a script or GitHub Actions. */
record CheckOutput(CheckReport report, boolean strict, Environment environment) {
  private static final int SHOWN_FOR_A_RULE = 50;

  void text() {
    PrintWriter out = environment.out();
    out.println(headline());
    out.println(states());
    Map<String, List<Finding>> byRule =
        report.findings().stream()
            .sorted(Comparator.comparing(finding -> !finding.fails()))
            .collect(Collectors.groupingBy(Finding::rule, LinkedHashMap::new, Collectors.toList()));
    byRule.forEach(
        (rule, all) -> {
          // Advice that holds for all of them is given once.
          boolean shared =
              all.stream().allMatch(finding -> finding.message().equals(all.get(0).message()));
          out.println();
          out.println(
              Texts.oneLine(
                  String.format(Locale.ROOT, "%s (%,d)", rule, all.size())
                      + (shared ? ": " + all.get(0).message() : "")));
          all.stream()
              .limit(SHOWN_FOR_A_RULE)
              .forEach(
                  finding ->
                      out.println(
                          "  "
                              + Texts.oneLine(
                                  new Location(
                                          Printed.file(finding.at().file(), environment.folder()),
                                          finding.at().line())
                                      + ": "
                                      + finding.id()
                                      + (shared ? "" : ": " + finding.message()))));
          if (all.size() > SHOWN_FOR_A_RULE) {
            out.println(
                "  … and "
                    + Texts.count(all.size() - SHOWN_FOR_A_RULE, "more finding")
                    + "; --format json lists all.");
          }
        });
    out.println();
    out.println(verdict());
  }

  /** Written a finding at a time, as there can be one for every row. */
  void json() {
    ObjectNode head =
        Json.object().put("rows", report.rows()).put("would_skip", report.wouldSkip());
    ObjectNode states = head.putObject("states");
    Stream.of(SyncState.values()).forEach(state -> states.put(state.label(), report.count(state)));
    String text =
        Json.write(head.put("weak_criteria", report.weak()).put("passed", report.passes(strict)));
    PrintWriter out =
        environment.out().append(text, 0, text.length() - 1).append(",\"findings\":[");
    UnaryOperator<String> file = name -> Printed.file(name, environment.folder());
    Map<String, String> files = new HashMap<>();
    String comma = "";
    for (Finding finding : report.findings()) {
      out.append(comma)
          .append(
              Json.write(
                  Json.object()
                      .put("id", finding.id())
                      .put("file", files.computeIfAbsent(finding.at().file(), file))
                      .put("line", finding.at().line())
                      .put("rule", finding.rule())
                      .put("message", finding.message())));
      comma = ",";
    }
    out.println("]}");
  }

  void github() {
    PrintWriter out = environment.out();
    Annotations annotations = new Annotations(environment);
    out.println(headline());
    for (Finding finding : report.findings()) {
      annotations.print(
          strict || finding.fails(),
          finding.at(),
          finding.rule(),
          finding.id() + ": " + finding.message());
    }
    out.println(verdict());
  }

  private String headline() {
    String rows = Texts.count(report.rows(), "row");
    return report.wouldSkip() == 0
        ? "A judge would skip 0 of " + rows + "."
        : String.format(
            Locale.ROOT,
            "A judge would skip %,d of %s (%s).",
            report.wouldSkip(),
            rows,
            Texts.percent((double) report.wouldSkip() / report.rows()));
  }

  private String states() {
    String states =
        Stream.of(SyncState.values())
            .filter(state -> report.count(state) > 0)
            .map(state -> String.format(Locale.ROOT, "%,d %s", report.count(state), state.label()))
            .collect(Collectors.joining(", "));
    return states
        + (report.weak() == 0
            ? "."
            : ". Weak criteria (only a failure mode): " + Texts.count(report.weak(), "row") + ".");
  }

  private String verdict() {
    long warnings = report.findings().stream().filter(finding -> !finding.fails()).count();
    long errors = report.findings().size() - warnings;
    if (report.findings().isEmpty()) {
      return "Passed.";
    }
    String silence =
        report.findings().stream().noneMatch(finding -> finding.rule().startsWith("note-"))
            ? ""
            : " To silence a note- rule on a row, name it in metadata." + NoteLint.IGNORE + ".";
    return report.passes(strict)
        ? "Passed, with "
            + Texts.count(warnings, "warning")
            + " that --strict would fail."
            + silence
        : "Failed: "
            + Texts.count(errors, "error")
            + ", "
            + Texts.count(warnings, "warning")
            + "."
            + silence;
  }
}
