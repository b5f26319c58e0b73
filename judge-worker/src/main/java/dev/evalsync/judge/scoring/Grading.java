package dev.evalsync.judge.scoring;

import dev.evalsync.schemas.rows.Example;
import java.util.OptionalDouble;

/**
 * A dataset's choice of grader, for the rows that make none.
 *
 * @param minScore goes with the dataset's grader; a row that names another does not get it
 */
public record Grading(String grader, OptionalDouble minScore) {
  public static final Grading DEFAULT = new Grading(Example.JUDGE, OptionalDouble.empty());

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
