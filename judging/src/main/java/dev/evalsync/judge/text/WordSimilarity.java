package dev.evalsync.judge.text;

import dev.evalsync.schemas.Texts;
import java.util.List;
import java.util.Set;

/** Whether two words are the same but for inflection or spelling. */
final class WordSimilarity {
  private static final List<String> ENDINGS = List.of("ing", "ed", "es", "s", "e");
  private static final Set<String> DERIVED =
      Texts.words("n an ian er r al ic ly y ish ion ur ist ism ation");
  private static final int SHORTEST_STEM = 3;
  private static final int SHORTEST_MISSPELT = 6;

  private WordSimilarity() {}

  static String stem(String word) {
    if (word.length() > 4 && word.endsWith("ies")) {
      return word.substring(0, word.length() - 3) + "y";
    }
    for (String ending : ENDINGS) {
      if (word.endsWith(ending)
          && word.length() - ending.length() >= SHORTEST_STEM
          && !word.endsWith("ss")) {
        return word.substring(0, word.length() - ending.length());
      }
    }
    return word;
  }

  static boolean same(Word a, Word b) {
    return a.number() == b.number() && a.stem().equals(b.stem());
  }

  /** Whether the words are the same, one is derived from the other, or they differ by one typo. */
  static boolean close(Word a, Word b) {
    if (a.number() || b.number()) {
      return same(a, b);
    }
    return same(a, b)
        || derived(a.stem(), b.stem())
        || derived(b.stem(), a.stem())
        || misspelt(a.key(), b.key());
  }

  private static boolean derived(String base, String word) {
    return base.length() >= 5
        && word.startsWith(base)
        && DERIVED.contains(word.substring(base.length()));
  }

  /** One letter added, changed or swapped with its neighbour, and not the first. */
  private static boolean misspelt(String a, String b) {
    int shorter = Math.min(a.length(), b.length());
    int longer = Math.max(a.length(), b.length());
    if (longer < SHORTEST_MISSPELT || longer - shorter > 1 || a.charAt(0) != b.charAt(0)) {
      return false;
    }
    int head = 0;
    while (head < shorter && a.charAt(head) == b.charAt(head)) {
      head++;
    }
    int tail = 0;
    while (tail < shorter - head
        && a.charAt(a.length() - 1 - tail) == b.charAt(b.length() - 1 - tail)) {
      tail++;
    }
    int differing = longer - head - tail;
    if (differing == 1) {
      // A changed consonant more often makes another word: Iceland, Ireland.
      return shorter < longer || (isVowel(a.charAt(head)) && isVowel(b.charAt(head))) || longer > 8;
    }
    return differing == 2
        && shorter == longer
        && a.charAt(head) == b.charAt(head + 1)
        && a.charAt(head + 1) == b.charAt(head);
  }

  private static boolean isVowel(char letter) {
    return "aeiouy".indexOf(letter) >= 0;
  }
}
