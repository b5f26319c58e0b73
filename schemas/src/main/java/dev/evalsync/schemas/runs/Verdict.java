package dev.evalsync.schemas.runs;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.evalsync.schemas.json.EmptyIfAbsent;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What the gate decided.
 *
 * @param results the results that it looked at
 * @param checks each condition, met or not, in words
 * @param regressions the first rows, by id, for which {@link RowResults#isRegression()} holds
 * @param returnedBugs the first of those that guard against a bug
 */
public record Verdict(
    Counts results,
    List<Check> checks,
    @EmptyIfAbsent @JsonInclude(JsonInclude.Include.NON_EMPTY) List<String> regressions,
    @EmptyIfAbsent @JsonInclude(JsonInclude.Include.NON_EMPTY)
        List<RunReport.ReturnedBug> returnedBugs) {
  public Verdict(Counts results, List<Check> checks) {
    this(results, checks, List.of(), List.of());
  }

  /** The name of the check that stands in for {@code pass_rate} where no least rate is set. */
  public static final String NO_MIN_PASS_RATE = "no_min_pass_rate";

  /** The name of the check that says which rows {@code max_regressions} could not look at. */
  public static final String NOT_COMPARED = "not_compared";

  /** The name of the only check of a preview whose dataset can't be read. */
  public static final String UNREADABLE = "unreadable";

  /** What the verdict of a run says if its results have more than one fingerprint of settings. */
  public static final Check MIXED =
      new Check(
          "mixed",
          true,
          "The target, the judge or the grading changed during this run, so its figures mix both,"
              + " and it can't be the baseline. Start a new run.");

  /** One condition of the gate. */
  public record Check(String name, boolean passed, String message) {}

  public boolean passed() {
    return checks.stream().allMatch(Check::passed);
  }

  /** The name in JSON. */
  public String label() {
    return passed() ? "pass" : "fail";
  }

  /** The check of this name, if the verdict has one. */
  public Optional<Check> check(String name) {
    return checks.stream().filter(check -> check.name().equals(name)).findFirst();
  }

  /** What did not fail the gate, and must not be missed for that. */
  public Stream<String> caveats() {
    // With no baseline, nothing was left out of a comparison.
    Optional<Check> leftOut = check("regressions").flatMap(compared -> check(NOT_COMPARED));
    return Stream.of(check(MIXED.name()), leftOut).flatMap(Optional::stream).map(Check::message);
  }

  public Verdict and(Check more) {
    return new Verdict(
        results,
        Stream.concat(checks.stream(), Stream.of(more)).toList(),
        regressions,
        returnedBugs);
  }
}
