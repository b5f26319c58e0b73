package dev.evalsync.catalog.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * For each item, the others with the highest weighted sum of Jaccard similarities over some facets.
 * The result is exactly what scoring all pairs would give, but few pairs are scored.
 *
 * <p>The holders of an item's rare features are scored outright. The rest are split by each common
 * feature in turn into those that have it and those that don't, and a part is dropped as soon as
 * even all the remaining features could not lift it to the worst score that is being kept.
 */
final class Neighbours {
  /** A feature with no more holders than this is rare. */
  private static final int RARE = 16;

  /** A part of no more words than this is scored, not split. */
  private static final int FEW = 3;

  /** Scores are rounded to whole steps, so that equal sums tie whatever their order of addition. */
  private static final double STEPS = 1e9;

  private final double[] weights;
  private final int keep;
  private final long least;
  private final int[][] sizes;

  /** Each item's features that another item has too, ascending. */
  private final int[][] features;

  private final int[] facetOf;
  private final int[][] holders;
  private final long[][] bits;
  private final long[] candidates;

  Neighbours(List<List<Set<?>>> items, double[] weights, int keep, double minScore) {
    int count = items.size();
    this.weights = weights;
    this.keep = Math.min(keep, count);
    this.least = Math.round(minScore * STEPS);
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
    Arrays.setAll(bits, f -> holders[f].length > RARE ? bitsOf(holders[f]) : new long[0]);
    this.candidates = bitsOf(firstOfTheirKind());
  }

  /** Items that nothing tells apart always tie, so only the first few of them can ever be kept. */
  private int[] firstOfTheirKind() {
    Map<String, Integer> seen = new HashMap<>();
    return IntStream.range(0, sizes.length)
        .filter(
            i ->
                seen.merge(
                        Arrays.toString(sizes[i]) + Arrays.toString(features[i]), 1, Integer::sum)
                    <= keep + 1)
        .toArray();
  }

  /** The places of the item's neighbours, the best first. */
  int[] of(int item) {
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
    int[] filled = new int[count];
    for (int[] some : holders) {
      for (int item : some) {
        filled[item]++;
      }
    }
    int[][] features = new int[count][];
    Arrays.setAll(features, item -> new int[filled[item]]);
    for (int feature = holders.length - 1; feature >= 0; feature--) {
      for (int item : holders[feature]) {
        features[item][--filled[item]] = feature;
      }
    }
    return features;
  }

  private static int[] unboxed(List<Integer> numbers) {
    int[] plain = new int[numbers.size()];
    Arrays.setAll(plain, numbers::get);
    return plain;
  }

  /** The words of a bit set that are not zero, with their places. */
  private static final class Part {
    final int[] places;
    final long[] words;
    int size;

    Part(int room) {
      this.places = new int[room];
      this.words = new long[room];
    }

    /** Moves the items that the mask has into a new part. */
    Part take(long[] mask) {
      Part taken = new Part(size);
      int left = 0;
      for (int i = 0; i < size; i++) {
        int place = places[i];
        long both = words[i] & mask[place];
        if (both != 0) {
          taken.places[taken.size] = place;
          taken.words[taken.size++] = both;
        }
        if (both != words[i]) {
          places[left] = place;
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
      Part all = new Part(candidates.length);
      all.size = candidates.length;
      System.arraycopy(candidates, 0, all.words, 0, all.size);
      Arrays.setAll(all.places, place -> place);
      all.words[item >> 6] &= ~(1L << item);
      double reach = 0;
      for (int feature : features[item]) {
        if (holders[feature].length > RARE) {
          common.add(feature);
          reach += worth(feature);
          continue;
        }
        for (int other : holders[feature]) {
          if ((all.words[other >> 6] & 1L << other) != 0) {
            all.words[other >> 6] &= ~(1L << other);
            offer(other);
          }
        }
      }
      common.sort((a, b) -> Double.compare(worth(b), worth(a)));
      split(all, 0, reach);
      return Arrays.copyOf(best, kept);
    }

    /** The most that sharing this feature can add to a score. */
    private double worth(int feature) {
      return weights[facetOf[feature]] / sizes[item][facetOf[feature]];
    }

    private void split(Part part, int from, double most) {
      double reach = most;
      for (int i = from;
          i < common.size() && part.size > FEW && canBeKept(Math.round(reach * STEPS) + 1, 0);
          i++) {
        split(part.take(bits[common.get(i)]), i + 1, reach);
        reach -= worth(common.get(i));
      }
      long bound = Math.round(reach * STEPS) + 1;
      for (int i = 0; i < part.size && canBeKept(bound, 0); i++) {
        for (long word = part.words[i]; word != 0; word &= word - 1) {
          offer(part.places[i] << 6 | Long.numberOfTrailingZeros(word));
        }
      }
    }

    private boolean canBeKept(long score, int other) {
      return score >= least && (kept < keep || beats(score, other, keep - 1));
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
          score +=
              weights[facet]
                  * shared[facet]
                  / (sizes[item][facet] + sizes[other][facet] - shared[facet]);
          shared[facet] = 0;
        }
      }
      return Math.round(score * STEPS);
    }
  }
}
