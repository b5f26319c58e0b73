package dev.evalsync.catalog.duplicates;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * How the words of two inputs compare.
 *
 * @param similarity Dice's coefficient; light words count little, and a typing slip nearly matches
 * @param onlyA the words of substance that only the first has
 */
record Wording(double similarity, List<String> onlyA, List<String> onlyB) {
  private static final double LIGHT = 0.15;
  private static final double SLIP = 0.9;
  private static final int MOST_SLIPS_TRIED = 50;

  static Wording compare(List<String> a, List<String> b) {
    List<String> onlyA = without(a, b);
    List<String> onlyB = without(b, a);
    double shared = weight(a) - weight(onlyA);
    if (onlyA.size() <= MOST_SLIPS_TRIED) {
      for (Iterator<String> words = onlyA.iterator(); words.hasNext(); ) {
        String word = words.next();
        Optional<String> twin = onlyB.stream().filter(other -> isSlip(word, other)).findFirst();
        if (twin.isPresent()) {
          words.remove();
          onlyB.remove(twin.get());
          shared += SLIP * weight(List.of(word, twin.get())) / 2;
        }
      }
    }
    onlyA.removeIf(Vocabulary::isLight);
    onlyB.removeIf(Vocabulary::isLight);
    double total = weight(a) + weight(b);
    return new Wording(total == 0 ? 0 : 2 * shared / total, onlyA, onlyB);
  }

  /** Compares what is left once the pieces that both have are set aside. */
  static Wording ofRest(List<List<String>> a, List<List<String>> b) {
    return compare(
        without(a, b).stream().flatMap(List::stream).toList(),
        without(b, a).stream().flatMap(List::stream).toList());
  }

  /** Whether each has a word of substance where the other has another. */
  boolean substitutes() {
    return !onlyA.isEmpty() && !onlyB.isEmpty();
  }

  private static <T> List<T> without(List<T> all, List<T> taken) {
    Map<T, Integer> left = new HashMap<>();
    taken.forEach(item -> left.merge(item, 1, Integer::sum));
    List<T> rest = new ArrayList<>();
    for (T item : all) {
      if (left.merge(item, -1, Integer::sum) < 0) {
        rest.add(item);
      }
    }
    return rest;
  }

  private static double weight(List<String> words) {
    double weight = 0;
    for (String word : words) {
      weight += Vocabulary.isLight(word) ? LIGHT : 1;
    }
    return weight;
  }

  /** One letter added, dropped or changed, or two swapped. Short words must keep their letters. */
  private static boolean isSlip(String a, String b) {
    if (Math.abs(a.length() - b.length()) > 1 || Math.min(a.length(), b.length()) < 3) {
      return false;
    }
    int at = Arrays.mismatch(a.toCharArray(), b.toCharArray());
    if (a.length() != b.length()) {
      return a.length() > b.length()
          ? a.substring(at + 1).equals(b.substring(at))
          : b.substring(at + 1).equals(a.substring(at));
    }
    if (a.substring(at + 1).equals(b.substring(at + 1))) {
      return a.length() > 4 && at > 0;
    }
    return a.charAt(at) == b.charAt(at + 1)
        && a.charAt(at + 1) == b.charAt(at)
        && a.substring(at + 2).equals(b.substring(at + 2));
  }
}
