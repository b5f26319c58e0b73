package dev.evalsync.judge.scoring;

import dev.evalsync.schemas.rows.Check;
import dev.evalsync.schemas.rows.Example;
import java.util.List;
import java.util.OptionalDouble;
import java.util.regex.Pattern;

/**
 * A dataset's grader, for the rows that name none.
 *
 * @param minScore goes with the dataset's grader; a row that names another does not get it
 * @param checks those that every row gets, after its own
 */
public record DefaultGrader(String grader, OptionalDouble minScore, List<Check> checks) {
  public static final DefaultGrader DEFAULT =
      new DefaultGrader(Example.JUDGE, OptionalDouble.empty());
  private static final Pattern SHARE = Pattern.compile("\\d*\\.?\\d+([eE]-\\d+)?");

  public DefaultGrader(String grader, OptionalDouble minScore) {
    this(grader, minScore, List.of());
  }

  /** The row's fingerprint within this dataset. */
  public String fingerprint(Example row) {
    return Check.addTo(row, checks).fingerprint();
  }

  /** Whether the dataset's checks say what a right answer is, and do not only rule things out. */
  public boolean checksSuffice() {
    return checks.stream().anyMatch(check -> !check.isGuard());
  }

  /** Whether the row has nothing for a grader, and is scored by checks alone. */
  boolean scoredByChecksAlone(Example row) {
    return !row.hasReference()
        && row.criteria().isEmpty()
        && row.note().isEmpty()
        && (checksSuffice() || !Check.on(row).isEmpty());
  }

  /** Reads a row's {@code min_score}; empty unless it is a number from 0 to 1. */
  public static OptionalDouble parseMinScore(String written) {
    String text = written.strip();
    return SHARE.matcher(text).matches() && Double.parseDouble(text) <= 1
        ? OptionalDouble.of(Double.parseDouble(text))
        : OptionalDouble.empty();
  }

  /** The row as graders see it: without its note, and with these choices filled in. */
  public Example apply(Example example) {
    Example row = Check.addTo(example.withoutNote().withDefaultGrader(grader), checks);
    if (minScore.isPresent()
        && row.grader().equals(grader)
        && row.metadataText(Example.MIN_SCORE).isEmpty()) {
      row = row.withMetadata(Example.MIN_SCORE, String.valueOf(minScore.getAsDouble()));
    }
    return row;
  }
}
