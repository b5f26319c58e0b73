package dev.evalsync.judge.scoring;

import dev.evalsync.schemas.rows.Example;
import java.util.OptionalDouble;
import java.util.regex.Pattern;

/**
 * A dataset's grader, for the rows that name none.
 *
 * @param minScore goes with the dataset's grader; a row that names another does not get it
 */
public record DefaultGrader(String grader, OptionalDouble minScore) {
  public static final DefaultGrader DEFAULT =
      new DefaultGrader(Example.JUDGE, OptionalDouble.empty());
  private static final Pattern SHARE = Pattern.compile("\\d*\\.?\\d+([eE]-\\d+)?");

  /** Reads a row's {@code min_score}; empty unless it is a number from 0 to 1. */
  public static OptionalDouble parseMinScore(String written) {
    String text = written.strip();
    return SHARE.matcher(text).matches() && Double.parseDouble(text) <= 1
        ? OptionalDouble.of(Double.parseDouble(text))
        : OptionalDouble.empty();
  }

  /** The row as graders see it: without its note, and with these choices filled in. */
  Example apply(Example example) {
    Example row = example.withoutNote().withDefaultGrader(grader);
    if (minScore.isPresent()
        && row.grader().equals(grader)
        && row.metadataText(Example.MIN_SCORE).isEmpty()) {
      row = row.withMetadata(Example.MIN_SCORE, String.valueOf(minScore.getAsDouble()));
    }
    return row;
  }
}
