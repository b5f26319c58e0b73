package dev.evalsync.judge.text;

import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Tells an answer that resembles a reference, and says something else, from one that gives it. */
final class Lookalikes {
  private static final Pattern MEASURE =
      Pattern.compile(
          "(\\p{Sc}) ?(\\d[\\d,.]{0,20}(?<=\\d))|(?<![\\d.,:])(\\d[\\d,.:]{0,20}+)"
              + " ?([ap]\\.?m|[mkµ]?g|mcg|[mcd]?l|[mck]m|[kmgt]b|°[cf]|ms)\\b");

  private Lookalikes() {}

  static boolean differ(TokenizedText reference, TokenizedText answer) {
    return hasOtherMeasure(reference, answer)
        || hasOnlyWithNon(reference, answer)
        || isNegatedIn(reference, answer)
        || isNegatedIn(answer, reference);
  }

  /**
   * Whether the answer has an amount of the reference only with another measure: "5 mg" for "5 g",
   * "€40" for "$40".
   */
  private static boolean hasOtherMeasure(TokenizedText reference, TokenizedText answer) {
    Map<String, Set<String>> given = measures(answer.text());
    return measures(reference.text()).entrySet().stream()
        .anyMatch(
            amount ->
                given.containsKey(amount.getKey())
                    && Collections.disjoint(amount.getValue(), given.get(amount.getKey())));
  }

  private static Map<String, Set<String>> measures(String text) {
    return MEASURE
        .matcher(text.toLowerCase(Locale.ROOT))
        .results()
        .collect(
            Collectors.groupingBy(
                found -> found.group(1) != null ? "¤" + found.group(2) : found.group(3),
                Collectors.mapping(
                    found ->
                        found.group(1) != null ? found.group(1) : found.group(4).replace(".", ""),
                    Collectors.toSet())));
  }

  /** "Ineligible" is not most of "eligible". */
  private static boolean isNegatedIn(TokenizedText plain, TokenizedText other) {
    return plain.words().stream()
        .filter(
            word ->
                word.key().length() > 3
                    && !word.negated()
                    && !word.isCapitalized()
                    && other.find(word).isEmpty())
        .anyMatch(
            word ->
                other.words().stream()
                    .anyMatch(
                        negated ->
                            !negated.negated()
                                && plain.find(negated).isEmpty()
                                && Stream.of("un", "in", "im", "ir", "il", "non", "dis")
                                    .anyMatch(
                                        prefix -> negated.key().equals(prefix + word.key()))));
  }

  /** "Non-refundable" holds the word "refundable", and does not give it. */
  private static boolean hasOnlyWithNon(TokenizedText reference, TokenizedText answer) {
    Set<String> wanted = keys(reference, false);
    wanted.retainAll(keys(answer, true));
    return !keys(answer, false).containsAll(wanted);
  }

  private static Set<String> keys(TokenizedText text, boolean afterNon) {
    List<Word> words = text.words();
    return IntStream.range(0, words.size())
        .filter(at -> afterNon == (at > 0 && words.get(at - 1).key().equals("non")))
        .mapToObj(at -> words.get(at).key())
        .collect(Collectors.toCollection(HashSet::new));
  }
}
