package dev.evalsync.catalog.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SimilarityIndexTest {
  /** Few features make many ties and large parts; many make rare ones. */
  @ParameterizedTest
  @CsvSource({
    "1, 600, 6, 12, 5, 0.1, 0.5, 0.2, 0.2, 0.1",
    "2, 600, 40, 300, 3, 0.3, 0.6, 0.3, 0, 0.1",
    "3, 400, 2, 2, 5, 0, 0.5, 0.2, 0.2, 0.1",
    "4, 400, 900, 900, 4, 0, 1, 0, 0, 0",
    "5, 300, 8, 8, 50, 0.2, 0, 0, 3, 7",
    "6, 3, 2, 2, 5, 0.2, 0.5, 0.2, 0.2, 0.1"
  })
  void findsWhatScoringAllPairsFinds(
      long seed,
      int count,
      int tags,
      int words,
      int keep,
      double least,
      double a,
      double b,
      double c,
      double d) {
    Random random = new Random(seed);
    List<List<Set<?>>> items = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      items.add(
          List.of(
              some(random, 4, tags),
              Set.of(random.nextInt(3)),
              some(random, 3, 10),
              some(random, 6, words)));
    }
    double[] weights = {a, b, c, d};
    SimilarityIndex index = new SimilarityIndex(items, weights, keep, least);

    for (int i = 0; i < count; i++) {
      int item = i;
      long[] scores =
          items.stream().mapToLong(other -> score(items.get(item), other, weights)).toArray();
      List<Integer> expected =
          IntStream.range(0, count)
              .filter(other -> other != item && scores[other] >= Math.round(least * 1e9))
              .boxed()
              .sorted(Comparator.comparing(other -> -scores[other]))
              .limit(keep)
              .toList();
      assertThat(IntStream.of(index.mostSimilar(i)).boxed().toList())
          .as("item %d", i)
          .isEqualTo(expected);
    }
  }

  private static Set<Integer> some(Random random, int most, int kinds) {
    return random.ints(random.nextInt(most), 0, kinds).boxed().collect(Collectors.toSet());
  }

  private static long score(List<Set<?>> a, List<Set<?>> b, double[] weights) {
    double score = 0;
    for (int facet = 0; facet < weights.length; facet++) {
      int shared = 0;
      for (Object feature : a.get(facet)) {
        shared += b.get(facet).contains(feature) ? 1 : 0;
      }
      score +=
          shared == 0
              ? 0
              : weights[facet] * shared / (a.get(facet).size() + b.get(facet).size() - shared);
    }
    return Math.round(score * 1e9);
  }
}
