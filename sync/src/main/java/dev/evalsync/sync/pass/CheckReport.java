package dev.evalsync.sync.pass;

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
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * What {@code check} finds in a dataset. Give it each row with {@link #add}, then call {@link
 * #finish}. It keeps counts and findings, and no rows, so a dataset need not fit in memory.
 */
public final class CheckReport {
  /**
   * A problem of one row.
   *
   * @param fails whether it fails the check without {@code --strict}
   */
  public record Finding(
      String id, String file, int line, String rule, String message, boolean fails) {}

  /** A row whose state depends on its history, which is looked up once for all such rows. */
  private record Deferred(Example row, String file, int line) {}

  private final SyncRule rule;
  private final NoteLint lint;
  private final Predicate<Example> skipped;
  private final Function<Example, Map<String, String>> gradingProblems;
  private final Map<SyncState, Integer> states = new EnumMap<>(SyncState.class);
  private final List<Finding> findings = new ArrayList<>();
  private final List<Deferred> deferred = new ArrayList<>();
  private int rows;
  private int wouldSkip;
  private int weakCriteria;

  /**
   * Starts an empty report.
   *
   * @param skipped whether a run would skip a row
   * @param gradingProblems what else keeps a row from being scored, as messages by rule
   */
  public CheckReport(
      SyncRule rule,
      NoteLint lint,
      Predicate<Example> skipped,
      Function<Example, Map<String, String>> gradingProblems) {
    this.rule = rule;
    this.lint = lint;
    this.skipped = skipped;
    this.gradingProblems = gradingProblems;
  }

  public void add(Example row, String file, int line) {
    if (row.unexplainedCopy().isPresent()) {
      deferred.add(new Deferred(row, file, line));
    } else {
      check(row, file, line, List.of());
    }
  }

  /** Adds a finding that was made elsewhere, such as by the catalog's validation. */
  public void add(Finding finding) {
    findings.add(finding);
  }

  /** Checks the rows that had to wait for their earlier notes. */
  public void finish(EarlierNotesLookup history) {
    Map<String, List<String>> earlier = history.find(deferred.stream().map(Deferred::row).toList());
    deferred.forEach(
        late ->
            check(late.row, late.file, late.line, earlier.getOrDefault(late.row.id(), List.of())));
    deferred.clear();
  }

  private void check(Example row, String file, int line, List<String> earlierNotes) {
    SyncState state = rule.classify(row, earlierNotes);
    Example graded = row.withDefaultGrader(rule.defaultGrader());
    rows++;
    states.merge(state, 1, Integer::sum);
    weakCriteria += graded.weakCriteria() ? 1 : 0;
    wouldSkip += skipped.test(graded) ? 1 : 0;
    // A bare row can still be judged by its reference.
    boolean fails = state != SyncState.BARE || !row.hasReference();
    advice(state, row)
        .ifPresent(advice -> add(new Finding(row.id(), file, line, state.label(), advice, fails)));
    BiConsumer<String, String> warn =
        (name, message) -> add(new Finding(row.id(), file, line, name, message, false));
    lint.check(row).forEach(found -> warn.accept(found.rule(), found.message()));
    gradingProblems.apply(graded).forEach(warn);
  }

  private Optional<String> advice(SyncState state, Example row) {
    return switch (state) {
      case MISSING ->
          Optional.of(
              "The judge can't see the note. Run 'evalsync sync' to copy it to expected_behavior.");
      case STALE ->
          Optional.of(
              "The judge still reads an earlier note. Run 'evalsync sync' to copy the new one.");
      case DIVERGED -> Optional.of(divergedAdvice(row));
      case BARE ->
          Optional.of(
              "No note and no criteria. Write a note, or run 'evalsync sync' to have it judged for "
                  + rule.defaultFailureMode()
                  + ".");
      case IN_SYNC, PINNED, NO_NOTE -> Optional.empty();
    };
  }

  static String divergedAdvice(Example row) {
    if (row.note().isEmpty()) {
      return "The note is gone, and its copy remains. Write the note again, or delete note_hash to"
          + " keep expected_behavior alone.";
    }
    // The reader may paste the id into a shell.
    String id =
        row.id().matches("[\\p{L}\\p{Nd}._/-]*")
            ? row.id()
            : "'" + row.id().replace("'", "'\\''") + "'";
    return "The note and expected_behavior differ. Run 'evalsync sync' with --take-note %s to follow the note, or --pin %s to keep the rewrite."
        .formatted(id, id);
  }

  public int rows() {
    return rows;
  }

  public int wouldSkip() {
    return wouldSkip;
  }

  /** How many rows have a failure mode as their only criterion. */
  public int weakCriteria() {
    return weakCriteria;
  }

  public int count(SyncState state) {
    return states.getOrDefault(state, 0);
  }

  /** The findings, by file and line. */
  public List<Finding> findings() {
    return findings.stream()
        .sorted(Comparator.comparing(Finding::file).thenComparingInt(Finding::line))
        .toList();
  }

  public boolean passes(boolean strict) {
    return findings.stream().noneMatch(finding -> strict || finding.fails);
  }
}
