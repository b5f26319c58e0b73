package dev.evalsync.judge.text;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** What an answer must rest on, in passages of a sentence each. */
final class Sources {
  private static final int PASSAGES_A_CLAIM = 4;
  private static final int WORDS_A_PASSAGE = 70;

  private final TokenizedText text;
  private final List<Passage> passages = new ArrayList<>();

  Sources(TokenizedText text) {
    this.text = text;
    List<Word> words = text.words();
    int from = 0;
    for (int at = 1; at <= words.size(); at++) {
      if (at == words.size() || words.get(at).opensSentence() || at - from == WORDS_A_PASSAGE) {
        passages.add(new Passage(words.subList(from, at)));
        from = at;
      }
    }
  }

  int count(Word word) {
    return text.find(word).size();
  }

  boolean have(Word word) {
    return count(word) > 0;
  }

  /** The passages that share the most words with the claim, best first. */
  List<Passage> nearest(Passage claim) {
    Map<Passage, Long> shared =
        passages.stream().collect(Collectors.toMap(passage -> passage, claim::shared));
    return passages.stream()
        .sorted(Comparator.comparing(shared::get, Comparator.reverseOrder()))
        .limit(PASSAGES_A_CLAIM)
        .toList();
  }
}
