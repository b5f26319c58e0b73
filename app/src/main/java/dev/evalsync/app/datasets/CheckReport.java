package dev.evalsync.app.datasets;

import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.Location;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.SyncState;
import dev.evalsync.sync.NoteLint;
import dev.evalsync.sync.SyncRule;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** How a dataset stands. It takes rows one at a time, and keeps only counts and findings. */
final class CheckReport {
  /**
   * Something to mend.
   *
   * @param fails whether it fails the check without {@code --strict}
   */
  record Finding(String id, Location at, String rule, String message, boolean fails) {}

  private final SyncRule rule;
  private final NoteLint lint;
  private final GradingCheck grading;
  private final Map<SyncState, Integer> states = new EnumMap<>(SyncState.class);
  private final List<Finding> findings = new ArrayList<>();
  private int rows;
  private int wouldSkip;
  private int weak;

  CheckReport(SyncRule rule, NoteLint lint, GradingCheck grading) {
    this.grading = grading;
    this.rule = rule;
    this.lint = lint;
  }

  void add(Dataset.Row row, List<String> earlierNotes) {
    Example example = row.example();
    SyncState state = rule.classify(example, earlierNotes);
    rows++;
    states.merge(state, 1, Integer::sum);
    Example graded = example.withDefaultGrader(rule.defaultGrader());
    weak += graded.weakCriteria() ? 1 : 0;
    GradingCheck.Outcome outcome = grading.of(graded);
    wouldSkip += outcome.skipped() ? 1 : 0;
    advice(state, example)
        .ifPresent(advice -> add(new Finding(example.id(), row.at(), state.label(), advice, true)));
    for (NoteLint.Finding found : lint.check(example)) {
      add(new Finding(example.id(), row.at(), found.rule(), found.message(), false));
    }
    for (GradingCheck.Fault fault : outcome.faults()) {
      add(new Finding(example.id(), row.at(), fault.rule(), fault.message(), false));
    }
  }

  void add(Finding finding) {
    findings.add(finding);
  }

  private Optional<String> advice(SyncState state, Example row) {
    return switch (state) {
      case MISSING ->
          Optional.of(
              "The judge can't see the note. Run 'evalsync sync' to copy it to expected_behavior.");
      case STALE ->
          Optional.of(
              "The judge still reads an earlier note. Run 'evalsync sync' to copy the new one.");
      case DIVERGED -> Optional.of(diverged(row));
      case BARE ->
          Optional.of(
              "No note and no criteria. Write a note, or run 'evalsync sync' to have it judged for "
                  + rule.defaultFailureMode()
                  + ".");
      case IN_SYNC, PINNED, NO_NOTE -> Optional.empty();
    };
  }

  static String diverged(Example row) {
    String id = Printed.word(row.id());
    return row.note().isEmpty()
        ? "The note is gone, and its copy remains. Write the note again, or delete note_hash to"
            + " keep expected_behavior alone."
        : "The note and expected_behavior differ. Run 'evalsync sync' with --take-note "
            + id
            + " to follow the note, or --pin "
            + id
            + " to keep the rewrite.";
  }

  int rows() {
    return rows;
  }

  int wouldSkip() {
    return wouldSkip;
  }

  int weak() {
    return weak;
  }

  int count(SyncState state) {
    return states.getOrDefault(state, 0);
  }

  /** In the order of the files. */
  List<Finding> findings() {
    findings.sort(
        Comparator.comparing((Finding finding) -> finding.at.file())
            .thenComparingInt(finding -> finding.at.line()));
    return findings;
  }

  boolean passes(boolean strict) {
    return findings.stream().noneMatch(finding -> strict || finding.fails);
  }
}
