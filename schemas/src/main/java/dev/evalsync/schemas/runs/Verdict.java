package dev.evalsync.schemas.runs;

import java.util.List;

/**
 * What the gate decided.
 *
 * @param results the results that it looked at
 * @param checks each condition, met or not, in words
 */
public record Verdict(Counts results, List<Check> checks) {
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
