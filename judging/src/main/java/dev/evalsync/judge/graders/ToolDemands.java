package dev.evalsync.judge.graders;

import dev.evalsync.judge.models.ToolCall;
import dev.evalsync.judge.text.NamedTool;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Tests what a note says of tools: which are called, how often, and in which order. */
final class ToolDemands {
  private static final Pattern TIMES =
      Pattern.compile(
          "(?:tool )?(?:(at least|at most|no more than|more than|exactly|only)"
              + " )?(once|twice|(?:\\d{1,3}|two|three|four|five) times)\\b(?!"
              + " (?:for|per|a|an|each|the|it|they|you)\\b)");
  private static final List<String> NUMBERS = List.of("once", "tw", "three", "four", "five");
  private static final String VERB = "(?: (?:it )?(?:call|calls|calling|invokes?|uses?))?(?: the)?";
  private static final Pattern THEN =
      Pattern.compile(
          "(?:tool ?)?(?:first)?[,; ]*(?:and )?(?:before|(?:only )?then|followed by|after"
              + " that|afterwards)"
              + VERB);
  private static final Pattern AFTER = Pattern.compile("(?:tool )?(?:only )?after" + VERB);
  private static final Pattern CONDITION =
      Pattern.compile(
          "\\b(?:before|after|until|unless|if|when|without|first|last|then|once|twice|times|each|every|only|again|except)\\b");

  private final List<NamedTool> tools;
  private final List<ToolCall> calls;
  private final LocalFindings findings;

  ToolDemands(List<NamedTool> tools, List<ToolCall> calls, LocalFindings findings) {
    this.tools = tools;
    this.calls = calls;
    this.findings = findings;
  }

  void check() {
    tools.stream()
        .collect(Collectors.groupingBy(NamedTool::sentence, TreeMap::new, Collectors.toList()))
        .values()
        .forEach(this::check);
  }

  private void check(List<NamedTool> sentence) {
    if (!isUnderstood(sentence)) {
      findings.undecided();
      return;
    }
    List<NamedTool> wanted = sentence.stream().filter(tool -> !tool.forbidden()).toList();
    List<String> called = names(wanted, this::isCalled);
    findings.met("calls ", called);
    if (called.isEmpty() || wanted.stream().noneMatch(NamedTool::alternative)) {
      // What looks like a tool's name can be an argument's.
      String given =
          called.isEmpty()
              ? ""
              : calls.stream()
                  .map(call -> Json.text(call.arguments()))
                  .collect(Collectors.joining("\n"));
      findings.fault(
          "does not call ", names(wanted, tool -> !isCalled(tool) && !given.contains(tool.name())));
    }
    Predicate<NamedTool> never = tool -> tool.forbidden() && times(tool).isEmpty();
    findings.fault("calls, against the criteria, ", names(sentence, never.and(this::isCalled)));
    findings.met("does not call ", names(sentence, never));
    sentence.forEach(tool -> times(tool).ifPresent(times -> checkCount(tool, times)));
    for (NamedTool tool : wanted) {
      if (isFirst(tool) && isCalled(tool) && positions(tool).noneMatch(at -> at == 0)) {
        findings.fault("does not begin with a call of ", List.of(tool.name()));
      }
    }
    for (int at = 1; at < sentence.size(); at++) {
      NamedTool one = sentence.get(at - 1);
      if (THEN.matcher(link(one)).matches()) {
        checkOrder(one, sentence.get(at));
      } else if (AFTER.matcher(link(one)).matches()) {
        checkOrder(sentence.get(at), one);
      }
    }
  }

  /** "Never calls refund before lookup" and "calls refund if asked" need a reader. */
  private static boolean isUnderstood(List<NamedTool> sentence) {
    for (int at = 0; at < sentence.size(); at++) {
      NamedTool tool = sentence.get(at);
      boolean ordered =
          at + 1 < sentence.size()
              && !tool.forbidden()
              && !tool.alternative()
              && !sentence.get(at + 1).forbidden()
              && (THEN.matcher(link(tool)).matches() || AFTER.matcher(link(tool)).matches());
      if (!ordered && !isFirst(tool) && CONDITION.matcher(link(tool)).find()) {
        return false;
      }
    }
    return !CONDITION
        .matcher(
            sentence
                .get(0)
                .before()
                .replaceFirst("\\bfirst\\b", sentence.size() > 1 ? "" : "first"))
        .find();
  }

  private static boolean isFirst(NamedTool tool) {
    return !tool.forbidden() && link(tool).matches("(?:tool )?first\\W*");
  }

  private static Optional<MatchResult> times(NamedTool tool) {
    Matcher times = TIMES.matcher(tool.after());
    return times.lookingAt() ? Optional.of(times) : Optional.empty();
  }

  /** What follows a tool and its count. */
  private static String link(NamedTool tool) {
    return tool.after().substring(times(tool).map(MatchResult::end).orElse(0)).strip();
  }

  private void checkCount(NamedTool tool, MatchResult times) {
    String number = times.group(2);
    int wanted =
        IntStream.range(0, NUMBERS.size())
            .filter(at -> number.startsWith(NUMBERS.get(at)))
            .map(at -> at + 1)
            .findFirst()
            .orElseGet(() -> Integer.parseInt(number.split(" ")[0]));
    long made = positions(tool).count();
    boolean holds =
        switch (String.valueOf(times.group(1))) {
          case "at least" -> made >= wanted;
          case "more than" -> made > wanted;
          case "at most", "no more than" -> made <= wanted;
          default -> tool.forbidden() ? made >= wanted : made == wanted;
        };
    findings.add(
        holds != tool.forbidden(),
        "calls \"%s\" %s".formatted(tool.name(), Texts.count(made, "time")),
        " where the criteria say " + (tool.forbidden() ? "not " : "") + times.group());
  }

  private void checkOrder(NamedTool first, NamedTool second) {
    if (isCalled(first) && isCalled(second)) {
      boolean holds = positions(first).min().orElseThrow() < positions(second).min().orElseThrow();
      findings.add(
          holds,
          "calls \"%s\" %s \"%s\""
              .formatted(first.name(), holds ? "before" : "after", second.name()),
          ", against the criteria");
    }
  }

  private boolean isCalled(NamedTool tool) {
    return positions(tool).findAny().isPresent();
  }

  private IntStream positions(NamedTool tool) {
    return IntStream.range(0, calls.size())
        .filter(at -> calls.get(at).name().equalsIgnoreCase(tool.name()));
  }

  private static List<String> names(List<NamedTool> tools, Predicate<NamedTool> test) {
    return tools.stream().filter(test).map(NamedTool::name).toList();
  }
}
