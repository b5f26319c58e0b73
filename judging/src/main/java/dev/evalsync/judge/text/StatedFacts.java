package dev.evalsync.judge.text;

import dev.evalsync.schemas.Texts;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The names and numbers of an answer, in any case, against those of its sources and question. */
final class StatedFacts {
  private static final Set<String> ROUGHLY =
      Texts.words("about around approximately roughly nearly almost some");
  private static final int SHORTEST_UNKNOWN_NAME = 4;

  private final TokenizedText answer;
  private final List<TokenizedText> known;
  private final List<Fact> facts;

  StatedFacts(TokenizedText answer, TokenizedText question, TokenizedText sources) {
    this.answer = answer;
    this.known = List.of(question, sources);
    this.facts =
        Fact.in(answer, known).stream()
            .filter(
                fact ->
                    isAsserted(fact)
                        && (fact.isClaim() || unit(answer, fact.words().get(0)).isPresent()))
            .toList();
  }

  /**
   * "Not after 60 days" asserts its number, while "30 days, not 60" only rules one out. A name
   * under a negation is left to the test of the claim's words.
   */
  private boolean isAsserted(Fact fact) {
    if (!fact.negated()) {
      return true;
    }
    Word first = fact.words().get(0);
    int at = answer.words().indexOf(first);
    return first.number()
        && at > 0
        && !English.NEGATIONS.contains(answer.words().get(at - 1).key());
  }

  List<String> supported() {
    return facts.stream().filter(this::isSupported).map(Fact::toString).toList();
  }

  List<String> unsupported(List<TokenizedText> claims) {
    Stream<String> marked =
        facts.stream()
            .filter(fact -> !isSupported(fact))
            .map(
                fact ->
                    fact
                        + unit(answer, fact.words().get(0))
                            .map(unit -> " " + unit.written())
                            .orElse(""));
    boolean uncased =
        answer.words().stream().noneMatch(word -> word.isCapitalized() && word.key().length() > 1);
    Stream<String> unmarked =
        claims.stream()
            .flatMap(claim -> claim.words().stream())
            .filter(
                word ->
                    (uncased || word.isCapitalized())
                        && word.carriesMeaning()
                        && !word.number()
                        && !word.negated()
                        && !isKnown(word))
            .filter(word -> looksLikeName(word, uncased) && !hasOtherForm(word))
            .map(Word::written);
    return Stream.concat(marked, unmarked).toList();
  }

  /** A capital does not tell at the start of a sentence, or in an answer that has none. */
  private boolean looksLikeName(Word word, boolean uncased) {
    Lexicon.Entry entry = Lexicon.of(word);
    return word.key().length() >= SHORTEST_UNKNOWN_NAME
        && (entry.name() || (uncased && !entry.isKnown() && answer.isEnglish()));
  }

  private boolean isSupported(Fact fact) {
    Word first = fact.words().get(0);
    if (first.number()) {
      return hasFigure(first);
    }
    return fact.words().stream().allMatch(word -> isKnown(word) || hasOtherForm(word))
        || hasKin(fact.toString().toLowerCase(Locale.ROOT));
  }

  private boolean isKnown(Word word) {
    return known.stream().anyMatch(text -> !text.find(word).isEmpty());
  }

  private boolean hasOtherForm(Word word) {
    return known.stream()
            .flatMap(text -> text.words().stream())
            .anyMatch(other -> WordSimilarity.close(word, other))
        || hasKin(word.key());
  }

  /** "Danish" supports "Denmark", and "United States" supports "America". */
  private boolean hasKin(String name) {
    Lexicon.Entry entry = Lexicon.of(name);
    return entry.isKnown()
        && known.stream()
            .flatMap(text -> text.phrases(2))
            .anyMatch(phrase -> entry.isKinOf(Lexicon.of(phrase)));
  }

  /** "24 hours" does not support "24 days". */
  private boolean hasFigure(Word figure) {
    Optional<Word> unit = unit(answer, figure);
    int at = answer.words().indexOf(figure);
    boolean rough = at > 0 && ROUGHLY.contains(answer.words().get(at - 1).key());
    if (afternoonHour(answer.words(), figure).filter(this::isKnown).isPresent()) {
      return true;
    }
    for (TokenizedText text : known) {
      List<Word> same =
          rough
              ? text.words().stream().filter(other -> roundsTo(other, figure)).toList()
              : text.find(figure);
      if (same.stream()
          .anyMatch(
              other ->
                  unit.flatMap(
                          wanted ->
                              unit(text, other).map(given -> WordSimilarity.close(wanted, given)))
                      .orElse(true))) {
        return true;
      }
    }
    return false;
  }

  /** The 14 of a source's "14:30", for the 2 of "2:30 pm". */
  static Optional<Word> afternoonHour(List<Word> words, Word figure) {
    boolean afternoon =
        figure.key().matches("[1-9]|1[01]")
            && words.stream()
                .skip(words.indexOf(figure))
                .limit(6)
                .anyMatch(word -> word.key().equals("pm"));
    return afternoon
        ? Optional.of(
            figure.asNumber(figure.written(), String.valueOf(Integer.parseInt(figure.key()) + 12)))
        : Optional.empty();
  }

  private static boolean roundsTo(Word exact, Word rough) {
    if (!exact.number()) {
      return false;
    }
    BigDecimal rounded = new BigDecimal(rough.key()).stripTrailingZeros();
    // Zeros may be exact, so "about 2000" does not stand for 1600.
    BigDecimal value = new BigDecimal(exact.key());
    return value.round(new MathContext(rounded.precision())).compareTo(rounded) == 0
        && value.subtract(rounded).abs().movePointRight(1).compareTo(rounded.abs()) <= 0;
  }

  /** The unit after a number, as in "5 days" and "5 business days". */
  private static Optional<Word> unit(TokenizedText text, Word figure) {
    int at = figure.number() ? text.words().indexOf(figure) : text.length();
    return text.words().stream()
        .skip(at + 1L)
        .limit(2)
        .takeWhile(
            word -> word.clause() == figure.clause() && word.isContentWord() && !word.number())
        .filter(word -> English.UNITS.contains(word.stem()))
        .findFirst();
  }
}
