package dev.evalsync.schemas.runs;

import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How one row did in one run, without answers or reasons. This is all that a later run is compared
 * with.
 *
 * @param fingerprint of the row as it was scored
 * @param grader what scored it; absent where the source of these counts does not say
 */
public record RowCounts(String id, String fingerprint, @Nullable String grader, Counts counts) {
  private static final Pattern GIVEN_ID = Pattern.compile("([0-9a-f]{12})(-\\d+)?");
  private static final int NUMBERS_TRIED = 100;

  /**
   * Finds how this version of a row did in an earlier run; an edited row has nothing to compare to.
   * Rows that have equal inputs and no id are numbered in their order, so such a row is also looked
   * for under the other numbers.
   */
  public static Optional<RowCounts> find(
      String id, String fingerprint, Function<String, Optional<RowCounts>> earlier) {
    Optional<RowCounts> same = earlier.apply(id).filter(row -> row.fingerprint.equals(fingerprint));
    Matcher numbered = GIVEN_ID.matcher(id);
    if (same.isPresent() || !numbered.matches()) {
      return same;
    }
    return IntStream.rangeClosed(1, NUMBERS_TRIED)
        .mapToObj(n -> earlier.apply(numbered.group(1) + (n == 1 ? "" : "-" + n)))
        .takeWhile(Optional::isPresent)
        .flatMap(Optional::stream)
        .filter(row -> row.fingerprint.equals(fingerprint))
        .findFirst();
  }
}
