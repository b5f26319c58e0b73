package dev.evalsync.schemas.runs;

import java.util.List;

/**
 * What the gate decided.
 *
 * @param results the results that it looked at
 * @param checks each condition, met or not, in words
 */
public record Verdict(Counts results, List<Check> checks) {
  /** The name of the check that stands in for {@code pass_rate} where no least rate is set. */
  public static final String NO_MIN_PASS_RATE = "no_min_pass_rate";

  /** One condition of the gate. */
  public record Check(String name, boolean passed, String message) {}

  public boolean passed() {
    return checks.stream().allMatch(Check::passed);
  }

  /** The name in JSON. */
  public String label() {
    return passed() ? "pass" : "fail";
  }
}
