package dev.evalsync.ingest.slack.reading;

import dev.evalsync.schemas.Resources;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Two logistic regressions over {@link RemarkFeatures}. {@code RemarkModelTest} trains them on
 * labelled threads, and writes their weights to {@value #FILE}.
 */
final class RemarkModel {
  static final String FILE = "remark-weights.tsv";
  private static final Map<String, LogOdds> WEIGHTS =
      parse(Resources.text(RemarkModel.class, FILE));

  /**
   * @param states that the remark says what is true, or what the answer should have been
   * @param contests that it amends, takes back or disputes what a person said
   */
  record LogOdds(double states, double contests) {
    static final LogOdds EVEN = new LogOdds(0, 0);

    LogOdds plus(LogOdds other) {
      return new LogOdds(states + other.states, contests + other.contests);
    }
  }

  private RemarkModel() {}

  static LogOdds score(Set<String> features) {
    return features.stream()
        .map(feature -> WEIGHTS.getOrDefault(feature, LogOdds.EVEN))
        .reduce(LogOdds.EVEN, LogOdds::plus);
  }

  static double probability(double logOdds) {
    return 1 / (1 + Math.exp(-logOdds));
  }

  /** Each line after the heading is a feature and its two weights. */
  static Map<String, LogOdds> parse(String table) {
    return table
        .lines()
        .skip(1)
        .map(line -> line.split("\t", -1))
        .collect(
            Collectors.toUnmodifiableMap(
                cells -> cells[0],
                cells -> new LogOdds(Double.parseDouble(cells[1]), Double.parseDouble(cells[2]))));
  }
}
