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
 * What a template would be filled with. Rows that differ here ask different things, however much
 * else they share.
 *
 * @param figures numbers and signs, in order
 * @param names in order of first use
 * @param openers capitalised words that open a sentence and may be names
 */
record Slots(List<String> figures, List<String> names, Set<String> openers, int negations) {
  /** A word is a name if the dataset writes it as one at least as often as in lower case. */
  static List<Slots> of(List<Input> inputs) {
    Map<String, Integer> lead = new HashMap<>();
    for (Input input : inputs) {
      for (int i = 0; i < input.words.size(); i++) {
        if (input.shapes.get(i) != Input.Shape.OPENING) {
          lead.merge(
              input.words.get(i), input.shapes.get(i) == Input.Shape.NAME ? 1 : -1, Integer::sum);
        }
      }
    }
    return inputs.stream().map(input -> of(input, lead)).toList();
  }

  private static Slots of(Input input, Map<String, Integer> lead) {
    List<String> figures = new ArrayList<>();
    Set<String> names = new LinkedHashSet<>();
    Set<String> openers = new HashSet<>();
    int negations = 0;
    for (int i = 0; i < input.words.size(); i++) {
      String word = input.words.get(i);
      if (Vocabulary.isFigure(word)) {
        figures.add(word);
      } else if (Vocabulary.isCommon(word)) {
        negations += Vocabulary.isNegation(word) ? 1 : 0;
      } else if (lead.getOrDefault(word, -1) >= 0) {
        names.add(word);
      } else if (input.shapes.get(i) != Input.Shape.LOWER) {
        openers.add(word);
      }
    }
    return new Slots(figures, List.copyOf(names), openers, negations);
  }

  /** Equal for rows that can be near-duplicates. */
  int block() {
    return Objects.hash(figures, Set.copyOf(names), negations);
  }
}
