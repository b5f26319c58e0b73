package dev.evalsync.catalog.duplicates;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The overlap between the words of two inputs.
 *
 * @param similarity Dice's coefficient; stop words count little, and a typo nearly matches
 * @param onlyA the content words that only the first has
 */
record WordOverlap(double similarity, List<String> onlyA, List<String> onlyB) {
  private static final double STOP_WORD_WEIGHT = 0.15;
  private static final double TYPO_WEIGHT = 0.9;
  private static final int MAX_TYPOS_TRIED = 50;

  static WordOverlap compare(List<String> a, List<String> b) {
    List<String> onlyA = without(a, b);
    List<String> onlyB = without(b, a);
    double shared = weight(a) - weight(onlyA);
    if (onlyA.size() <= MAX_TYPOS_TRIED) {
      for (Iterator<String> words = onlyA.iterator(); words.hasNext(); ) {
        String word = words.next();
        Optional<String> twin = onlyB.stream().filter(other -> isTypo(word, other)).findFirst();
        if (twin.isPresent()) {
          words.remove();
          onlyB.remove(twin.get());
          shared += TYPO_WEIGHT * weight(List.of(word, twin.get())) / 2;
        }
      }
    }
    onlyA.removeIf(EnglishWords::isStopWord);
    onlyB.removeIf(EnglishWords::isStopWord);
    double total = weight(a) + weight(b);
    return new WordOverlap(total == 0 ? 0 : 2 * shared / total, onlyA, onlyB);
  }

  /** Compares what is left once the pieces that both have are set aside. */
  static WordOverlap ofUnshared(List<List<String>> a, List<List<String>> b) {
    return compare(
        without(a, b).stream().flatMap(List::stream).toList(),
        without(b, a).stream().flatMap(List::stream).toList());
  }

  /** Whether each input has a content word that the other lacks. */
  boolean swapsWords() {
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
      weight += EnglishWords.isStopWord(word) ? STOP_WORD_WEIGHT : 1;
    }
    return weight;
  }

  /**
   * Whether two words differ by one letter or one swap. In a short word, a changed letter is no
   * typo.
   */
  private static boolean isTypo(String a, String b) {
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
