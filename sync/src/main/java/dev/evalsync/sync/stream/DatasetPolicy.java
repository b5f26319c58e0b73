package dev.evalsync.sync.stream;

import dev.evalsync.schemas.rows.Check;
import dev.evalsync.sync.SyncRule;
import java.util.List;

/**
 * What sync must know of a dataset's configuration.
 *
 * @param hasSource whether a source is configured; without one, the API may change the rows that a
 *     former source held
 * @param scoring differs whenever the target, the judge or the dataset's grader does
 * @param checks those that every row gets
 * @param served false if the configuration lists datasets, and not this one
 */
public record DatasetPolicy(
    SyncRule rule,
    int repetitions,
    boolean hasSource,
    String scoring,
    List<Check> checks,
    boolean served) {
  public DatasetPolicy(
      SyncRule rule, int repetitions, boolean hasSource, String scoring, List<Check> checks) {
    this(rule, repetitions, hasSource, scoring, checks, true);
  }
}
