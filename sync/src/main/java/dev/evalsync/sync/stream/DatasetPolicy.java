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
 */
public record DatasetPolicy(
    SyncRule rule, int repetitions, boolean hasSource, String scoring, List<Check> checks) {}
