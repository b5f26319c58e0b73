package dev.evalsync.catalog.duplicates;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;

/**
 * Proposes the pairs of inputs that are worth comparing, so that not all pairs need be compared.
 */
final class CandidatePairs {
  /** A word pair that more inputs share than this comes from a template, and is ignored. */
  private static final int MAX_HOLDERS = 50;

  private static final int HASH_TABLES = 48;

  /** Takes the indexes of two inputs, the lower first. */
  interface Visitor {
    void visit(int a, int b);
  }

  private CandidatePairs() {}

  /** Visits inputs with equal key terms that share a third or more of their uncommon word pairs. */
  static void byWords(List<TokenizedInput> inputs, List<KeyTerms> terms, Visitor visitor) {
    Map<Long, List<Integer>> index = new HashMap<>();
    List<List<List<Integer>>> postings = new ArrayList<>();
    for (int i = 0; i < inputs.size(); i++) {
      List<List<Integer>> own = new ArrayList<>();
      for (long shingle : shingles(inputs.get(i), terms.get(i).blockingKey())) {
        List<Integer> holders = index.computeIfAbsent(shingle, key -> new ArrayList<>(2));
        holders.add(i);
        own.add(holders);
      }
      postings.add(own);
    }
    postings.forEach(
        own -> own.removeIf(holders -> holders.size() < 2 || holders.size() > MAX_HOLDERS));
    int[] hits = new int[inputs.size()];
    for (int b = 0; b < inputs.size(); b++) {
      List<Integer> earlier = new ArrayList<>();
      for (List<Integer> holders : postings.get(b)) {
        for (int i = 0; holders.get(i) < b; i++) {
          if (hits[holders.get(i)]++ == 0) {
            earlier.add(holders.get(i));
          }
        }
      }
      for (int a : earlier) {
        if (hits[a] * 3 >= Math.min(postings.get(a).size(), postings.get(b).size())) {
          visitor.visit(a, b);
        }
        hits[a] = 0;
      }
    }
  }

  private static Set<Long> shingles(TokenizedInput input, int blockingKey) {
    Set<Long> shingles = new HashSet<>();
    long before = 0;
    for (String word : input.words) {
      if (!EnglishWords.isStopWord(word)) {
        long hash = word.hashCode() * 0x9E3779B97F4A7C15L;
        shingles.add((Long.rotateLeft(before, 21) ^ hash) + blockingKey);
        before = hash;
      }
    }
    shingles.add(Long.rotateLeft(before, 21) + blockingKey);
    return shingles;
  }

  /**
   * Visits inputs with equal figures whose vectors share a random-hyperplane hash. At a cosine of
   * 0.85 that finds more than 98 pairs in 100.
   */
  static void byMeaning(List<float[]> vectors, List<KeyTerms> terms, Visitor visitor) {
    int bits = Math.min(12, 32 - Integer.numberOfLeadingZeros(vectors.size()));
    Random random = new Random(1);
    List<List<List<Integer>>> buckets = new ArrayList<>();
    vectors.forEach(vector -> buckets.add(new ArrayList<>()));
    for (int table = 0; table < HASH_TABLES && !vectors.isEmpty(); table++) {
      float[][] planes = new float[bits][vectors.get(0).length];
      for (float[] plane : planes) {
        for (int i = 0; i < plane.length; i++) {
          plane[i] = (float) random.nextGaussian();
        }
      }
      Map<Long, List<Integer>> index = new HashMap<>();
      for (int i = 0; i < vectors.size(); i++) {
        long key = terms.get(i).figures().hashCode();
        for (float[] plane : planes) {
          key = key << 1 | (dot(plane, vectors.get(i)) > 0 ? 1 : 0);
        }
        List<Integer> bucket = index.computeIfAbsent(key, k -> new ArrayList<>(2));
        bucket.add(i);
        buckets.get(i).add(bucket);
      }
    }
    int[] metBy = new int[vectors.size()];
    for (int b = 1; b < vectors.size(); b++) {
      for (List<Integer> bucket : buckets.get(b)) {
        // A crowded bucket comes from a template, so only its nearest earlier rows are compared.
        int place = Collections.binarySearch(bucket, b);
        for (int a : bucket.subList(Math.max(0, place - 4 * MAX_HOLDERS), place)) {
          if (metBy[a] != b) {
            metBy[a] = b;
            visitor.visit(a, b);
          }
        }
      }
    }
  }

  static double dot(float[] a, float[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }
}
