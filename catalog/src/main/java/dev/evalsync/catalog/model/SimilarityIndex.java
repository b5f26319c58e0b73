package dev.evalsync.catalog.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds each item's most similar items, by a weighted sum of Jaccard similarities over its facets.
 * The result is the same as scoring all pairs, which would take quadratic time.
 *
 * <p>It is a branch-and-bound search. Items that share a rare feature are scored directly. The rest
 * are split by each common feature in turn, and a group is dropped as soon as the remaining
 * features could not lift any of its items into the result.
 */
final class SimilarityIndex {
  /** A feature is rare if at most this many items have it. */
  private static final int MAX_RARE_HOLDERS = 16;

  /** A group whose bit set has at most this many words is scored and not split further. */
  private static final int MAX_WORDS_UNSPLIT = 3;

  /** Scores are scaled and rounded, so that equal sums tie whatever the order of addition. */
  private static final double SCORE_SCALE = 1e9;

  private final double[] weights;
  private final int keep;
  private final long minScaledScore;
  private final int[][] sizes;

  /** Each item's features that another item has too, ascending. */
  private final int[][] features;

  private final int[] facetOf;
  private final int[][] holders;
  private final long[][] bits;
  private final long[] candidates;

  SimilarityIndex(List<List<Set<?>>> items, double[] weights, int keep, double minScore) {
    int count = items.size();
    this.weights = weights;
    this.keep = Math.min(keep, count);
    this.minScaledScore = Math.round(minScore * SCORE_SCALE);
    this.sizes = new int[count][weights.length];
    List<int[]> shared = new ArrayList<>();
    List<Integer> facets = new ArrayList<>();
    for (int facet = 0; facet < weights.length; facet++) {
      Map<Object, List<Integer>> index = new HashMap<>();
      for (int i = 0; i < count && weights[facet] > 0; i++) {
        sizes[i][facet] = items.get(i).get(facet).size();
        for (Object feature : items.get(i).get(facet)) {
          index.computeIfAbsent(feature, key -> new ArrayList<>(2)).add(i);
        }
      }
      for (List<Integer> some : index.values()) {
        if (some.size() > 1) {
          shared.add(unboxed(some));
          facets.add(facet);
        }
      }
    }
    this.facetOf = unboxed(facets);
    this.holders = shared.toArray(int[][]::new);
    this.features = invert(holders, count);
    this.bits = new long[holders.length][];
    Arrays.setAll(
        bits, f -> holders[f].length > MAX_RARE_HOLDERS ? bitsOf(holders[f]) : new long[0]);
    this.candidates = bitsOf(withoutSurplusTwins());
  }

  /** Items with the same features always tie, so only the first few of them can be in a result. */
  private int[] withoutSurplusTwins() {
    Map<String, Integer> seen = new HashMap<>();
    IntFunction<String> likeness = i -> Arrays.toString(sizes[i]) + Arrays.toString(features[i]);
    return IntStream.range(0, sizes.length)
        .filter(i -> seen.merge(likeness.apply(i), 1, Integer::sum) <= keep + 1)
        .toArray();
  }

  /** The indexes of the items most similar to this one, the best first. */
  int[] mostSimilar(int item) {
    return new Search(item).run();
  }

  private long[] bitsOf(int[] items) {
    long[] words = new long[(sizes.length + 63) / 64];
    for (int item : items) {
      words[item >> 6] |= 1L << item;
    }
    return words;
  }

  private static int[][] invert(int[][] holders, int count) {
    List<IntStream.Builder> features = Stream.generate(IntStream::builder).limit(count).toList();
    for (int feature = 0; feature < holders.length; feature++) {
      for (int item : holders[feature]) {
        features.get(item).add(feature);
      }
    }
    return features.stream().map(own -> own.build().toArray()).toArray(int[][]::new);
  }

  private static int[] unboxed(List<Integer> numbers) {
    return numbers.stream().mapToInt(Integer::intValue).toArray();
  }

  /** A group of items, as the words of a bit set that are not zero. */
  private static final class SparseBits {
    final int[] wordIndexes;
    final long[] words;
    int size;

    SparseBits(int room) {
      this.wordIndexes = new int[room];
      this.words = new long[room];
    }

    /** Moves the items that are in the mask into a new group. */
    SparseBits take(long[] mask) {
      SparseBits taken = new SparseBits(size);
      int left = 0;
      for (int i = 0; i < size; i++) {
        int wordIndex = wordIndexes[i];
        long both = words[i] & mask[wordIndex];
        if (both != 0) {
          taken.wordIndexes[taken.size] = wordIndex;
          taken.words[taken.size++] = both;
        }
        if (both != words[i]) {
          wordIndexes[left] = wordIndex;
          words[left++] = words[i] ^ both;
        }
      }
      size = left;
      return taken;
    }
  }

  private final class Search {
    private final int item;
    private final int[] best = new int[keep];
    private final long[] scores = new long[keep];
    private final int[] shared = new int[weights.length];
    private final List<Integer> common = new ArrayList<>();
    private int kept;

    Search(int item) {
      this.item = item;
    }

    int[] run() {
      SparseBits all = new SparseBits(candidates.length);
      all.size = candidates.length;
      System.arraycopy(candidates, 0, all.words, 0, all.size);
      Arrays.setAll(all.wordIndexes, wordIndex -> wordIndex);
      all.words[item >> 6] &= ~(1L << item);
      double upperBound = 0;
      for (int feature : features[item]) {
        if (holders[feature].length > MAX_RARE_HOLDERS) {
          common.add(feature);
          upperBound += maxContribution(feature);
          continue;
        }
        for (int other : holders[feature]) {
          if ((all.words[other >> 6] & 1L << other) != 0) {
            all.words[other >> 6] &= ~(1L << other);
            offer(other);
          }
        }
      }
      common.sort((a, b) -> Double.compare(maxContribution(b), maxContribution(a)));
      split(all, 0, upperBound);
      return Arrays.copyOf(best, kept);
    }

    /** The most that sharing this feature can add to a score. */
    private double maxContribution(int feature) {
      return weights[facetOf[feature]] / sizes[item][facetOf[feature]];
    }

    private void split(SparseBits group, int from, double most) {
      double upperBound = most;
      for (int i = from;
          i < common.size()
              && group.size > MAX_WORDS_UNSPLIT
              && canBeKept(Math.round(upperBound * SCORE_SCALE) + 1, 0);
          i++) {
        split(group.take(bits[common.get(i)]), i + 1, upperBound);
        upperBound -= maxContribution(common.get(i));
      }
      long bound = Math.round(upperBound * SCORE_SCALE) + 1;
      for (int i = 0; i < group.size && canBeKept(bound, 0); i++) {
        for (long word = group.words[i]; word != 0; word &= word - 1) {
          offer(group.wordIndexes[i] << 6 | Long.numberOfTrailingZeros(word));
        }
      }
    }

    private boolean canBeKept(long score, int other) {
      return score >= minScaledScore && (kept < keep || beats(score, other, keep - 1));
    }

    private boolean beats(long score, int other, int rank) {
      return score > scores[rank] || (score == scores[rank] && other < best[rank]);
    }

    private void offer(int other) {
      long score = score(other);
      if (!canBeKept(score, other)) {
        return;
      }
      int rank = kept < keep ? kept++ : keep - 1;
      for (; rank > 0 && beats(score, other, rank - 1); rank--) {
        best[rank] = best[rank - 1];
        scores[rank] = scores[rank - 1];
      }
      best[rank] = other;
      scores[rank] = score;
    }

    private long score(int other) {
      int[] ours = features[item];
      int[] theirs = features[other];
      int j = 0;
      for (int feature : ours) {
        while (j < theirs.length && theirs[j] < feature) {
          j++;
        }
        if (j < theirs.length && theirs[j] == feature) {
          shared[facetOf[feature]]++;
        }
      }
      double score = 0;
      for (int facet = 0; facet < shared.length; facet++) {
        if (shared[facet] > 0) {
          int union = sizes[item][facet] + sizes[other][facet] - shared[facet];
          score += weights[facet] * shared[facet] / union;
          shared[facet] = 0;
        }
      }
      return Math.round(score * SCORE_SCALE);
    }
  }
}
