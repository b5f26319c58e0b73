package dev.evalsync.formats.config;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Suggests the key, value or command that a misspelt word was meant to be. */
public final class Spelling {
  private Spelling() {}

  /** A sentence to append to a message, such as " Did you mean url?". Empty if nothing is close. */
  public static String didYouMean(String word, Collection<String> known) {
    int allowedEdits = Math.max(2, word.length() / 2);
    return known.stream()
        .sorted()
        .min(Comparator.comparingInt(other -> edits(word, other)))
        .filter(nearest -> edits(word, nearest) <= allowedEdits)
        .map(nearest -> " Did you mean " + nearest + "?")
        .orElse("");
  }

  /** The edit distance between two words, ignoring case. */
  static int edits(String word, String other) {
    return LevenshteinDistance.getDefaultInstance()
        .apply(word.toLowerCase(Locale.ROOT), other.toLowerCase(Locale.ROOT));
  }
}
