package dev.evalsync.judge.text;

import java.util.Collections;
import java.util.List;

/** The plain ways in which a claim says the opposite of the sentence that it rests on. */
final class Contradictions {
  private Contradictions() {}

  /** Whether the claim contradicts every one of the passages that it is most like. */
  static boolean with(Passage claim, List<Passage> passages) {
    long most = passages.stream().mapToLong(claim::shared).max().orElse(0);
    return most > 1
        && passages.stream()
            .filter(source -> claim.shared(source) == most)
            .allMatch(
                source ->
                    between(claim, source) || (most > 2 && borrowsNumber(claim, source, passages)));
  }

  /**
   * Whether a number has taken the place of the source's, and comes from a passage about something
   * else.
   */
  private static boolean borrowsNumber(Passage claim, Passage source, List<Passage> others) {
    // A claim with more numbers than the passage sums up several, as a table's row does.
    return claim.meaningful().filter(Word::number).count()
            <= source.meaningful().filter(Word::number).count()
        && source.meaningful().anyMatch(word -> word.number() && !claim.has(word))
        && claim
            .meaningful()
            .filter(
                word ->
                    word.inDigits()
                        && !source.has(word)
                        && StatedFacts.afternoonHour(claim.words(), word).isEmpty()
                        && others.stream().anyMatch(other -> other.has(word)))
            .anyMatch(
                number ->
                    others.stream()
                        .filter(other -> other.has(number))
                        .noneMatch(
                            other ->
                                claim
                                    .meaningful()
                                    .anyMatch(
                                        word ->
                                            !word.number()
                                                && other.has(word)
                                                && !source.has(word))));
  }

  private static boolean between(Passage claim, Passage source) {
    boolean claimDenies = claim.words().stream().anyMatch(Word::negated);
    boolean sourceDenies = source.words().stream().anyMatch(Word::negated);
    if (claimDenies != sourceDenies
        && (claimDenies ? denies(claim, source) : denies(source, claim))) {
      return true;
    }
    // "Not allowed" agrees with "forbidden".
    return !claimDenies
        && !sourceDenies
        && (direction(claim) * direction(source) < 0 || hasOpposite(claim, source));
  }

  /** Whether the other has the very word that one denies, and what it is denied of. */
  private static boolean denies(Passage one, Passage other) {
    List<Word> words = one.meaningful().toList();
    for (int at = 0; at < words.size(); at++) {
      Word word = words.get(at);
      if (word.negated()
          && !word.number()
          && (at == 0 || !words.get(at - 1).negated())
          && other.has(word)
          && words.stream().noneMatch(same -> !same.negated() && WordSimilarity.same(same, word))) {
        int before = one.words().indexOf(word) - 1;
        boolean none = before >= 0 && one.words().get(before).key().equals("no");
        int subject = none ? at + 1 : at - 1;
        if (subject >= 0 && subject < words.size() && other.has(words.get(subject))) {
          return true;
        }
      }
    }
    return false;
  }

  /** 1 if the passage speaks only of a rise, -1 if only of a fall, and otherwise 0. */
  private static int direction(Passage passage) {
    int rise = 0;
    int fall = 0;
    for (int at = 0; at < passage.words().size(); at++) {
      String stem = passage.words().get(at).stem();
      String pair = at == 0 ? "" : passage.words().get(at - 1).stem() + "-" + stem;
      rise |= English.RISES.contains(stem) || English.RISES.contains(pair) ? 1 : 0;
      fall |= English.FALLS.contains(stem) || English.FALLS.contains(pair) ? 1 : 0;
    }
    return rise - fall;
  }

  /** Whether a word has given way to its opposite, beside the same neighbour. */
  private static boolean hasOpposite(Passage claim, Passage source) {
    return claim
        .meaningful()
        .filter(word -> !source.has(word))
        .anyMatch(
            word ->
                source
                    .meaningful()
                    .filter(other -> !claim.has(other))
                    .anyMatch(
                        other ->
                            !Collections.disjoint(
                                    neighbours(claim, word), neighbours(source, other))
                                && Lexicon.of(word).isOppositeOf(Lexicon.of(other))));
  }

  private static List<String> neighbours(Passage passage, Word word) {
    List<Word> words = passage.meaningful().toList();
    int at = words.indexOf(word);
    return words.subList(Math.max(0, at - 1), Math.min(words.size(), at + 2)).stream()
        .map(Word::stem)
        .toList();
  }
}
