package dev.evalsync.sync;

import dev.evalsync.schemas.PublicApi;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.FailureModes;
import dev.evalsync.schemas.rows.SyncState;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Finds notes that would mislead a judge. A row silences a rule by naming it, or {@code all}, in
 * {@code metadata.lint_ignore}.
 *
 * <pre>{@code
 * List<NoteLint.Finding> findings = new NoteLint(FailureModes.BUILT_IN).check(row);
 * }</pre>
 */
@PublicApi
public final class NoteLint {
  public static final String IGNORE = "lint_ignore";

  private static final String UNKNOWN_FAILURE_MODE = "note-unknown-failure-mode";

  /**
   * What is wrong, and what to write in its place.
   *
   * @param rule begins with {@code note-}
   */
  public record Finding(String rule, String message) {}

  private final FailureModes failureModes;

  public NoteLint(FailureModes failureModes) {
    this.failureModes = failureModes;
  }

  /** The findings that the row does not silence. */
  public List<Finding> check(Example row) {
    List<Finding> findings = new ArrayList<>();
    // The judge reads a pinned rewrite, so the note beneath it can't mislead.
    Optional<String> judged =
        SyncRule.DEFAULT.classify(row, Set.of()) == SyncState.PINNED
            ? row.criteria().expectedBehavior()
            : row.note();
    judged.ifPresent(text -> findings.addAll(check(text)));
    row.criteria()
        .failureMode()
        .filter(mode -> !failureModes.meanings().containsKey(mode))
        .ifPresent(mode -> findings.add(unknown(mode)));
    findings.removeIf(finding -> silences(row, finding.rule()));
    return findings;
  }

  /** The findings on a note alone. */
  public List<Finding> check(String note) {
    if (note.isBlank()) {
      return List.of();
    }
    return NoteFault.in(note).stream()
        .map(fault -> new Finding(fault.rule(), quoted(note) + " " + fault.advice()))
        .toList();
  }

  private Finding unknown(String mode) {
    return new Finding(
        UNKNOWN_FAILURE_MODE,
        "The judge does not know the failure mode %s. Use one of %s, or describe it under failure_modes in evalsync.yml."
            .formatted(quoted(mode), String.join(", ", failureModes.meanings().keySet())));
  }

  private static boolean silences(Example row, String rule) {
    Set<String> silencing = Set.of("all", "true", rule, rule.substring("note-".length()));
    String names = row.metadataText(IGNORE).orElse("").toLowerCase(Locale.ROOT);
    return Stream.of(names.split("[\\s,;]+")).anyMatch(silencing::contains);
  }

  private static String quoted(String text) {
    return "\"" + Texts.shorten(Texts.oneLine(text), 60) + "\"";
  }
}
