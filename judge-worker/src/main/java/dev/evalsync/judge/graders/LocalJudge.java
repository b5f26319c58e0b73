package dev.evalsync.judge.graders;

import dev.evalsync.judge.targets.Answer;
import dev.evalsync.schemas.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Notes;
import dev.evalsync.schemas.rows.SkipCause;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * The judge that needs no model. It checks names, numbers and tool calls, and skips a row where
 * there are none to check. It does not understand what an answer means.
 */
public final class LocalJudge implements Grader {
  public static final String NAME = "local";
  public static final String NOTE =
      "The local judge is modest: it checks references, names, numbers and tool calls, and does not"
          + " understand meaning. Set judge: in evalsync.yml for an LLM judge.";

  private static final Pattern FACT =
      Pattern.compile("\\d[\\d,.]*\\d|\\d|(?<![.!?:]\\s)(?<=\\s)\\p{Lu}[\\p{L}-]+");
  private static final Pattern TOOL = Pattern.compile("\\b[a-z]+(?:_[a-z]+)+\\b");

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Grade grade(Example row, Answer answer) {
    Checks checks = new Checks();
    String criteria =
        row.criteria().expectedBehavior().orElse("")
            + ". "
            + row.criteria().evaluationCriteria().orElse("");
    Notes.text(row.outputs().path(Example.EXPECTED))
        .ifPresent(
            expected ->
                checks.add(
                    "gives the reference",
                    expected.lines().anyMatch(one -> mentions(answer.text(), one))
                        ? List.of()
                        : List.of(expected),
                    "does not give the reference "));
    checks.each(
        find(FACT, criteria),
        fact -> mentions(answer.text(), fact),
        "carries the names and numbers in the criteria",
        "leaves out ");
    if (row.criteria().failureMode().filter("tool-selection"::equals).isPresent()) {
      checks.each(
          find(TOOL, criteria),
          tool -> answer.toolCalls().stream().anyMatch(call -> call.name().equals(tool)),
          "calls the named tool",
          "does not call ");
    }
    if (!answer.context().isEmpty()) {
      String known =
          String.join("\n", answer.context())
              + "\n"
              + Json.write(row.inputs())
              + Json.write(row.reference());
      checks.each(
          find(FACT, answer.text()),
          fact -> mentions(known, fact),
          "takes its names and numbers from the inputs or context",
          "has no support in the inputs or context for ");
    }
    return checks.grade();
  }

  private static List<String> find(Pattern pattern, String text) {
    return pattern.matcher(text).results().map(MatchResult::group).distinct().toList();
  }

  private static boolean mentions(String text, String phrase) {
    return words(text).contains(words(phrase));
  }

  private static String words(String text) {
    return (" " + text.toLowerCase(Locale.ROOT) + " ")
        .replaceAll("(?<=\\d),(?=\\d)", "")
        .replaceAll("[^\\p{L}\\p{N}]+", " ");
  }

  private static final class Checks {
    private final List<String> met = new ArrayList<>();
    private final List<String> faults = new ArrayList<>();

    void each(List<String> items, Predicate<String> holds, String ifAll, String ifNot) {
      if (!items.isEmpty()) {
        add(ifAll, items.stream().filter(holds.negate()).toList(), ifNot);
      }
    }

    void add(String ifNone, List<String> lacking, String ifSome) {
      if (lacking.isEmpty()) {
        met.add(ifNone);
      } else {
        faults.add(ifSome + "\"" + String.join("\", \"", lacking) + "\"");
      }
    }

    Grade grade() {
      if (met.isEmpty() && faults.isEmpty()) {
        return new Grade.Skipped(SkipCause.NEEDS_LLM);
      }
      return new Grade.Scored(
          faults.isEmpty() ? 1 : 0,
          "The answer " + String.join("; it ", faults.isEmpty() ? met : faults) + ".");
    }
  }
}
