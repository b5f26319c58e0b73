package dev.evalsync.schemas.runs;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All repetitions of one row in one run. The row is the unit of the statistics, so they are stored
 * and sent together.
 *
 * @param fingerprint {@link Example#fingerprint()} of the row that was scored
 * @param baseline how the same, unchanged row did in the baseline run
 * @param extraTries further tries of a row whose bug seemed to be back; no rate counts them
 */
public record RowResults(
    String id,
    String fingerprint,
    Facets labels,
    List<Result> results,
    @Nullable Counts baseline,
    List<Result> extraTries) {

  public static final Comparator<Result> WORST_FIRST =
      Comparator.comparing(
          result ->
              List.of(Outcome.FAILED, Outcome.ERRORED, Outcome.SKIPPED, Outcome.PASSED)
                  .indexOf(result.outcome()));

  /** A row that needed no extra tries. */
  public RowResults(
      String id,
      String fingerprint,
      Facets labels,
      List<Result> results,
      @Nullable Counts baseline) {
    this(id, fingerprint, labels, results, baseline, List.of());
  }

  /**
   * The same results, paired with how the row did in a baseline in place of any earlier pairing.
   */
  public RowResults against(Optional<RowCounts> inBaseline) {
    Counts before = inBaseline.flatMap(row -> row.forVersion(fingerprint)).orElse(null);
    return new RowResults(id, fingerprint, labels, results, before, extraTries);
  }

  /** The result that best explains the row: a failure, else an error, else a skip, else a pass. */
  public Result worst() {
    return Collections.min(results, WORST_FIRST);
  }

  public RowCounts toCounts() {
    return new RowCounts(
        id, fingerprint, results.isEmpty() ? null : results.get(0).judge(), counts());
  }

  public Counts counts() {
    Counts counts = Counts.NONE;
    for (Result result : results) {
      counts = counts.plus(Counts.of(result.outcome()));
    }
    return counts;
  }

  /**
   * Whether the row guards against a bug, passed throughout the baseline, and has not passed once
   * now. An error or a skip is no pass, so neither can hide a bug.
   */
  public boolean bugIsBack() {
    return labels.bugReference() != null
        && baseline != null
        && baseline.passed() > 0
        && baseline.passed() == baseline.total()
        && counts().passed() == 0
        && extraTries.stream().noneMatch(result -> result.outcome() == Outcome.PASSED);
  }

  public RowResults withExtraTry(Result result) {
    return new RowResults(
        id,
        fingerprint,
        labels,
        results,
        baseline,
        Stream.concat(extraTries.stream(), Stream.of(result)).toList());
  }

  /** The same without answers and reasons, which is all that a gate needs. */
  public RowResults brief() {
    return new RowResults(id, fingerprint, labels, brief(results), baseline, brief(extraTries));
  }

  private static List<Result> brief(List<Result> full) {
    return full.stream()
        .map(r -> new Result(r.outcome(), r.score(), "", r.cause(), r.judge(), null))
        .toList();
  }
}
