package dev.evalsync.schemas.runs;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All repetitions of one row in one run. The row is the unit of the statistics, so they travel
 * together.
 *
 * @param fingerprint {@link Example#fingerprint()} of the row that was scored
 * @param baseline how the same, unchanged row did in the baseline run
 */
public record RowResults(
    String id, String fingerprint, Labels labels, List<Result> results, @Nullable Counts baseline) {
  public Counts counts() {
    Counts counts = Counts.NONE;
    for (Result result : results) {
      counts = counts.plus(Counts.of(result.outcome()));
    }
    return counts;
  }

  /** The same without answers and reasons, which is all that a gate needs. */
  public RowResults brief() {
    List<Result> brief =
        results.stream()
            .map(r -> new Result(r.outcome(), r.score(), "", r.cause(), r.judge(), null))
            .toList();
    return new RowResults(id, fingerprint, labels, brief, baseline);
  }
}
