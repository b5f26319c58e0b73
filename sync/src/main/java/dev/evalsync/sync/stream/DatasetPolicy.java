package dev.evalsync.sync.stream;

import dev.evalsync.sync.SyncRule;

/**
 * What sync must know of a dataset's configuration.
 *
 * @param hasSource whether a source is configured; once it is not, its former rows are anyone's
 */
public record DatasetPolicy(SyncRule rule, int repetitions, boolean hasSource) {}
