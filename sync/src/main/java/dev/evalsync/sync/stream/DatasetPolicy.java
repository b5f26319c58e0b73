package dev.evalsync.sync.stream;

import dev.evalsync.schemas.rows.Check;
import dev.evalsync.schemas.runs.Deployed;
import dev.evalsync.sync.NoteLint;
import dev.evalsync.sync.SyncRule;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * What sync must know of a dataset's configuration.
 *
 * @param hasSource whether a source is configured; without one, the API may change the rows that a
 *     former source held
 * @param scoring differs whenever the target, the judge, the dataset's grader or its repetitions do
 * @param checks those that every row gets
 * @param served false if the configuration lists datasets, and not this one
 * @param confirmsRegressions whether the gate has {@code max_regressions}
 * @param deployment set if the target has a {@code revision_url}
 */
public record DatasetPolicy(
    SyncRule rule,
    int repetitions,
    boolean hasSource,
    String scoring,
    List<Check> checks,
    boolean served,
    boolean confirmsRegressions,
    NoteLint lint,
    Optional<Deployment> deployment) {
  /** {@code look} asks the target for its commit, on another thread. */
  public record Deployment(Supplier<CompletableFuture<Deployed>> look, Duration timeout) {}
}
