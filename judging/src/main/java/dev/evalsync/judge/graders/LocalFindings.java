package dev.evalsync.judge.graders;

import dev.evalsync.schemas.rows.SkipCause;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What the local judge found in one answer, as phrases that follow "The answer", and the grade that
 * they make.
 */
final class LocalFindings {
  static final String PARTLY_JUDGED =
      "Passed on part of the criteria. The reason says which part the local judge did not judge.";
  static final String NO_CLAIM =
      "Passed only because the answer makes no claim, as in a refusal. A reference or a note would"
          + " test it.";
  static final String BY_WORDING =
      "A long answer's grounding passed on its wording alone, and the local judge misses most"
          + " changed details in one. Set judge: in evalsync.yml.";
  private static final int MAX_ITEMS_SHOWN = 5;

  private final List<String> met = new ArrayList<>();
  private final List<String> faults = new ArrayList<>();
  private final List<String> notJudged = new ArrayList<>();
  private boolean undecided;
  private boolean noClaim;
  private final List<String> warnings = new ArrayList<>();

  void met(String what, List<?> items) {
    phrase(what, items).ifPresent(met::add);
  }

  void met(String what) {
    met.add(what);
  }

  void fault(String what, List<?> items) {
    phrase(what, items).ifPresent(faults::add);
  }

  void fault(String what) {
    faults.add(what);
  }

  /** What the answer does, which is a fault, for the reason given, unless it holds. */
  void add(boolean holds, String what, String whyNot) {
    (holds ? met : faults).add(holds ? what : what + whyNot);
  }

  void notJudged(String what, List<?> items) {
    phrase(what, items).ifPresent(notJudged::add);
  }

  void notJudged(String what) {
    notJudged.add(what);
  }

  /** The criteria demand something that could fail the answer, and that the rules can't read. */
  void undecided() {
    undecided = true;
  }

  /** The answer has sources, and asserts nothing. */
  void noClaim() {
    noClaim = true;
  }

  void weaklyGrounded() {
    warnings.add(BY_WORDING);
  }

  Grade grade() {
    if (!faults.isEmpty()) {
      return new Grade.Scored(0, sentence(faults));
    }
    if (undecided || (met.isEmpty() && !(noClaim && notJudged.isEmpty()))) {
      return new Grade.Skipped(SkipCause.NEEDS_LLM);
    }
    if (met.isEmpty()) {
      return new Grade.Scored(
          1, "The answer makes no claim that needs support.", List.of(NO_CLAIM));
    }
    if (notJudged.isEmpty()) {
      return new Grade.Scored(1, sentence(met), List.copyOf(warnings));
    }
    return new Grade.Scored(
        1,
        sentence(met) + " Not judged: " + String.join("; ", notJudged) + ".",
        Stream.concat(Stream.of(PARTLY_JUDGED), warnings.stream()).toList());
  }

  private static String sentence(List<String> phrases) {
    return "The answer " + String.join("; it ", phrases) + ".";
  }

  private static Optional<String> phrase(String what, List<?> items) {
    List<String> quoted =
        items.stream().map(Object::toString).map(References::shown).distinct().toList();
    int more = quoted.size() - MAX_ITEMS_SHOWN;
    String shown = quoted.stream().limit(MAX_ITEMS_SHOWN).collect(Collectors.joining(", "));
    return quoted.isEmpty()
        ? Optional.empty()
        : Optional.of(what + shown + (more > 0 ? " and " + more + " more" : ""));
  }
}
