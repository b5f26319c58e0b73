package dev.evalsync.app.datasets;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.Location;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.SyncState;
import dev.evalsync.sync.NoteLint;
import dev.evalsync.sync.pass.CheckReport;
import dev.evalsync.sync.pass.CheckReport.Finding;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Prints a check for a person, a script or GitHub Actions.
 *
 * @param columns the columns that went to each part
 * @param mayNeedLlm how many rows the local judge may have to skip; 0 where an LLM judge is set
 */
record CheckOutput(
    CheckReport report,
    Map<String, Set<String>> columns,
    int mayNeedLlm,
    boolean strict,
    Environment environment) {
  private static final int SHOWN_FOR_A_RULE = 50;
  private static final int COLUMNS_SHOWN = 8;

  void text() {
    PrintWriter out = environment.out();
    out.println(headline());
    forecast().ifPresent(out::println);
    out.println(states());
    columnLines().forEach(line -> out.println(Texts.oneLine(line)));
    Map<String, List<Finding>> byRule =
        report.findings().stream()
            .sorted(Comparator.comparing(finding -> !finding.fails()))
            .collect(Collectors.groupingBy(Finding::rule, LinkedHashMap::new, Collectors.toList()));
    byRule.forEach(this::printRule);
    out.println();
    out.println(verdict());
  }

  private void printRule(String rule, List<Finding> findings) {
    PrintWriter out = environment.out();
    // A message that all findings share is printed once, in the heading.
    String first = findings.get(0).message();
    boolean shared = findings.stream().allMatch(finding -> finding.message().equals(first));
    String heading = String.format(Locale.ROOT, "%s (%,d)", rule, findings.size());
    out.println();
    out.println(Texts.oneLine(heading + (shared ? ": " + first : "")));
    for (Finding finding : findings.stream().limit(SHOWN_FOR_A_RULE).toList()) {
      String place =
          new Location(file(finding), finding.line())
              + (finding.id().isEmpty() ? "" : ": " + finding.id());
      out.println("  " + Texts.oneLine(place + (shared ? "" : ": " + finding.message())));
    }
    int more = findings.size() - SHOWN_FOR_A_RULE;
    if (more > 0) {
      out.println("  … and " + Texts.count(more, "more finding") + "; --format json lists all.");
    }
  }

  private String file(Finding finding) {
    return Environment.relative(finding.file(), environment.folder());
  }

  /** Writes the findings one at a time, since there can be one for every row. */
  void json(String dataset) {
    ObjectNode head =
        Json.object().put("rows", report.rows()).put("would_skip", report.wouldSkip());
    ObjectNode states = head.putObject("states");
    Stream.of(SyncState.values()).forEach(state -> states.put(state.label(), report.count(state)));
    head.put("dataset", dataset)
        .put("weak_criteria", report.weakCriteria())
        .put("may_need_llm", mayNeedLlm);
    ObjectNode used = head.putObject("columns");
    columns.forEach((part, names) -> names.forEach(used.putArray(part)::add));
    String text = Json.write(head.put("passed", report.passes(strict)));
    PrintWriter out =
        environment.out().append(text, 0, text.length() - 1).append(",\"findings\":[");

    String comma = "";
    for (Finding finding : report.findings()) {
      out.append(comma)
          .append(
              Json.write(
                  Json.object()
                      .put("id", finding.id())
                      .put("file", file(finding))
                      .put("line", finding.line())
                      .put("rule", finding.rule())
                      .put("message", finding.message())));
      comma = ",";
    }
    out.println("]}");
  }

  void github() {
    PrintWriter out = environment.out();
    GitHubAnnotations annotations = new GitHubAnnotations(environment);
    out.println(headline());
    forecast().ifPresent(out::println);
    for (Finding finding : report.findings()) {
      annotations.print(
          strict || finding.fails(),
          new Location(finding.file(), finding.line()),
          finding.rule(),
          (finding.id().isEmpty() ? "" : finding.id() + ": ") + finding.message());
    }
    out.println(verdict());
  }

  private String headline() {
    String headline =
        String.format(
            Locale.ROOT,
            "A judge would skip %,d of %s",
            report.wouldSkip(),
            Texts.count(report.rows(), "row"));
    double share = (double) report.wouldSkip() / report.rows();
    return headline + (report.wouldSkip() == 0 ? "." : " (" + Texts.percent(share) + ").");
  }

  private Optional<String> forecast() {
    return mayNeedLlm == 0
        ? Optional.empty()
        : Optional.of(
            Texts.count(mayNeedLlm, "row")
                + " may need an LLM judge, and none is set: the local judge skips what it can't"
                + " check. Set judge: in evalsync.yml.");
  }

  /** Which columns were taken for what, and which for nothing. */
  private List<String> columnLines() {
    String taken =
        columns.entrySet().stream()
            .filter(part -> !part.getKey().equals(Fields.METADATA))
            .sorted(
                Comparator.comparingInt(
                    part ->
                        Fields.PARTS.contains(part.getKey())
                            ? Fields.PARTS.indexOf(part.getKey())
                            : Fields.PARTS.size()))
            .map(part -> part.getKey() + " from " + listed(part.getValue()))
            .collect(Collectors.joining("; "));
    Set<String> unused = columns.getOrDefault(Fields.METADATA, Set.of());
    return List.of(
        "Columns: " + taken + ".",
        "Kept as metadata, which no grader reads: "
            + (unused.isEmpty() ? "none" : listed(unused))
            + ".");
  }

  private static String listed(Set<String> names) {
    String more =
        names.size() > COLUMNS_SHOWN ? " and " + (names.size() - COLUMNS_SHOWN) + " more" : "";
    return names.stream()
            .limit(COLUMNS_SHOWN)
            .map(name -> '"' + Texts.shorten(name, 60) + '"')
            .collect(Collectors.joining(", "))
        + more;
  }

  private String states() {
    String states =
        Stream.of(SyncState.values())
            .filter(state -> report.count(state) > 0)
            .map(state -> String.format(Locale.ROOT, "%,d %s", report.count(state), state.label()))
            .collect(Collectors.joining(", "));
    String weak =
        " Weak criteria (only a failure mode): " + Texts.count(report.weakCriteria(), "row") + ".";
    return states + "." + (report.weakCriteria() == 0 ? "" : weak);
  }

  private String verdict() {
    List<Finding> findings = report.findings();
    if (findings.isEmpty()) {
      return "Passed.";
    }
    long errors = findings.stream().filter(Finding::fails).count();
    String warnings = Texts.count(findings.size() - errors, "warning");
    String silence =
        findings.stream().noneMatch(finding -> finding.rule().startsWith("note-"))
            ? ""
            : " To silence a note- rule on a row, name it in metadata." + NoteLint.IGNORE + ".";
    return report.passes(strict)
        ? "Passed, with " + warnings + " that --strict would fail." + silence
        : "Failed: " + Texts.count(errors, "error") + ", " + warnings + "." + silence;
  }
}
