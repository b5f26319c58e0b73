package dev.evalsync.catalog.duplicates;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * The figures, names and negations in an input. Rows that differ in these ask different things,
 * however much other text they share.
 *
 * @param figures numbers and signs, in order
 * @param names in order of first use
 * @param openers capitalised words that open a sentence and may be names
 */
record KeyTerms(List<String> figures, List<String> names, Set<String> openers, int negations) {
  /** A word is a name if the dataset writes it as one at least as often as in lower case. */
  static List<KeyTerms> of(List<TokenizedInput> inputs) {
    Map<String, Integer> nameMajority = new HashMap<>();
    for (TokenizedInput input : inputs) {
      for (int i = 0; i < input.words.size(); i++) {
        if (input.cases.get(i) != TokenizedInput.Case.OPENING) {
          int vote = input.cases.get(i) == TokenizedInput.Case.NAME ? 1 : -1;
          nameMajority.merge(input.words.get(i), vote, Integer::sum);
        }
      }
    }
    return inputs.stream().map(input -> of(input, nameMajority)).toList();
  }

  private static KeyTerms of(TokenizedInput input, Map<String, Integer> nameMajority) {
    List<String> figures = new ArrayList<>();
    Set<String> names = new LinkedHashSet<>();
    Set<String> openers = new HashSet<>();
    int negations = 0;
    for (int i = 0; i < input.words.size(); i++) {
      String word = input.words.get(i);
      if (EnglishWords.isFigure(word)) {
        figures.add(word);
      } else if (EnglishWords.isCommon(word)) {
        negations += EnglishWords.isNegation(word) ? 1 : 0;
      } else if (nameMajority.getOrDefault(word, -1) >= 0) {
        names.add(word);
      } else if (input.cases.get(i) != TokenizedInput.Case.LOWER) {
        openers.add(word);
      }
    }
    return new KeyTerms(figures, List.copyOf(names), openers, negations);
  }

  /** A key that is equal for any two rows that can be near-duplicates. */
  int blockingKey() {
    return Objects.hash(figures, Set.copyOf(names), negations);
  }
}
