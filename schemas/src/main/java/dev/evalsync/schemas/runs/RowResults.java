package dev.evalsync.schemas.runs;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All repetitions of one row in one run. The row is the unit of the statistics, so they are stored
 * and sent together.
 *
 * @param fingerprint {@link Example#fingerprint()} of the row that was scored
 * @param baseline how the same, unchanged row did in the baseline run
 * @param extraTries further tries of a row that seemed to be a regression; no rate counts them
 * @param target what answered, such as {@code python:agent:answer}
 */
public record RowResults(
    String id,
    String fingerprint,
    Facets labels,
    @JsonUnwrapped Question question,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String target,
    List<Result> results,
    @Nullable Counts baseline,
    List<Result> extraTries) {

  /** How often a row must fail before it fails a gate by itself. */
  public static final int TRIES_TO_CONFIRM = 5;

  /** The fingerprint of an erased row, of which only the outcomes are left. */
  public static final String ERASED = "erased";

  public static final Comparator<Result> WORST_FIRST =
      Comparator.comparing(
          result ->
              List.of(Outcome.FAILED, Outcome.ERRORED, Outcome.SKIPPED, Outcome.PASSED)
                  .indexOf(result.outcome()));

  /** Results alone, with no question, target or extra tries. */
  public RowResults(
      String id,
      String fingerprint,
      Facets labels,
      List<Result> results,
      @Nullable Counts baseline) {
    this(id, fingerprint, labels, Question.UNKNOWN, null, results, baseline, List.of());
  }

  /**
   * The same results, paired with how the row did in a baseline in place of any earlier pairing.
   */
  public RowResults against(Function<String, Optional<RowCounts>> inBaseline) {
    Counts before = RowCounts.find(id, fingerprint, inBaseline).map(RowCounts::counts).orElse(null);
    return new RowResults(id, fingerprint, labels, question, target, results, before, extraTries);
  }

  /** The result that best explains the row: a failure, else an error, else a skip, else a pass. */
  public Result worst() {
    return Collections.min(results, WORST_FIRST);
  }

  /** The results and the extra tries. */
  public Stream<Result> allTries() {
    return Stream.concat(results.stream(), extraTries.stream());
  }

  /** What its reader must know of how the row was asked and its answers were read, each once. */
  public Stream<String> warnings() {
    return allTries().flatMap(result -> result.evidence().warnings().stream()).distinct();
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
   * Whether the row passed throughout the baseline, and has not passed once now. An error or a skip
   * is no pass, so neither can hide a regression.
   */
  public boolean isRegression() {
    return baseline != null && baseline.allPassed() && neverPassed();
  }

  /** Whether the row guards against a bug, and is a regression. */
  public boolean bugIsBack() {
    return labels.bugReference() != null && isRegression();
  }

  /** Whether every try has failed so far, and they are too few to rule out bad luck. */
  public boolean mayBeUnlucky() {
    return neverPassed() && results.size() + extraTries.size() < TRIES_TO_CONFIRM;
  }

  private boolean neverPassed() {
    return allTries().noneMatch(result -> result.outcome() == Outcome.PASSED);
  }

  public RowResults withExtraTry(Result result) {
    return new RowResults(
        id,
        fingerprint,
        labels,
        question,
        target,
        results,
        baseline,
        Stream.concat(extraTries.stream(), Stream.of(result)).toList());
  }

  /** The same without questions, answers, evidence and reasons, which is all that a gate needs. */
  public RowResults brief() {
    return new RowResults(
        id,
        fingerprint,
        labels,
        Question.UNKNOWN,
        null,
        brief(results),
        baseline,
        brief(extraTries));
  }

  private static List<Result> brief(List<Result> full) {
    return full.stream()
        .map(
            r ->
                new Result(
                    r.outcome(),
                    r.score(),
                    "",
                    r.cause(),
                    r.judge(),
                    null,
                    Evidence.NONE,
                    r.checks().stream()
                        .filter(check -> check.name() != null)
                        .map(
                            check ->
                                new CheckResult(check.type(), check.name(), check.passed(), ""))
                        .toList()))
        .toList();
  }
}
