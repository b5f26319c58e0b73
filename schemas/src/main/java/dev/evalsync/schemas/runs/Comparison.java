package dev.evalsync.schemas.runs;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What {@code compare} prints: run B against run A, over the rows that both share unchanged.
 *
 * @param rows how many rows they share unchanged
 * @param delta B's pass rate less A's, over those rows
 * @param minDetectable the smallest change that these rows, as flaky as they were, would have shown
 *     four times in five; absent when they are too few to show any
 * @param regressed rows that pass less often in B
 * @param fixed rows that pass more often in B
 * @param changed rows whose inputs, reference or criteria differ, which are left out
 * @param added rows that only B has
 * @param removed rows that only A has
 * @param summary the verdict in a sentence or two
 */
public record Comparison(
    String runA,
    String runB,
    long rows,
    double passRateA,
    double passRateB,
    double delta,
    Interval deltaCi,
    @JsonProperty("p_value") double pValue,
    Direction verdict,
    @Nullable Double minDetectable,
    List<String> regressed,
    List<String> fixed,
    List<String> changed,
    List<String> added,
    List<String> removed,
    List<String> warnings,
    String summary) {

  /** Which way the numbers point, if they support either. */
  public enum Direction {
    BETTER,
    WORSE,
    INCONCLUSIVE;

    /** The name in JSON. */
    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }
}
