package dev.evalsync.schemas.runs;

import org.jspecify.annotations.Nullable;

/**
 * What people's labels on randomly drawn results say of a run. With few labels the estimates are
 * absent.
 *
 * @param labels how many results were drawn and labelled
 * @param agreement the share of them on which the judge said what the person said
 * @param passRate the pass rate that people would have given
 * @param labelsToHalve how many more labels would halve the interval; absent if the run has too few
 *     rows for that
 */
public record Review(
    long labels,
    @Nullable Double agreement,
    @Nullable Double passRate,
    @Nullable Interval passRateCi,
    @Nullable Long labelsToHalve) {
  /** The fewest labels that give an estimate. */
  public static final int MIN_LABELS = 20;
}
