package dev.evalsync.judge.text;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Whether an answer gives a reference, in any of the ways in which people write it. */
public final class ReferenceMatch {
  private static final Pattern PARENTHESES = Pattern.compile("\\([^()]{0,200}\\)");
  private static final Pattern ALTERNATIVES = Pattern.compile("\\sor\\s");
  private static final Pattern ELABORATION =
      Pattern.compile("[,;:]\\s|(?<=\\p{Ll}{3})\\.\\s|\\s[-–—]\\s");
  private static final Pattern ROUGHLY =
      Pattern.compile("(?i)\\b(about|around|approximate(ly)?|roughly|nearly|almost|estimated)\\b");

  // An "a" with no word after it, one before "is", or a capital one inside a sentence.
  private static final Pattern A_AS_LETTER =
      Pattern.compile("\\b[Aa]\\b(?! +(?!is\\b)[\\p{L}\\d])|(?<=[\\p{L},:] )A\\b");
  private static final int PRECISE_DIGITS = 3;
  private static final int LONG_REFERENCE = 4;

  private final TokenizedText question;
  private final TokenizedText answer;
  private final List<Word> addedWords;
  private final boolean heedsNegation;

  public ReferenceMatch(TokenizedText question, TokenizedText answer) {
    this.question = question;
    this.answer = answer;
    this.addedWords = wordsNotInQuestion(answer.words());
    // Negation is ignored for a question such as "Which did he not win?", whose right answer is
    // negated.
    this.heedsNegation = question.words().stream().noneMatch(Word::negated);
  }

  public boolean gives(String reference) {
    TokenizedText whole = TokenizedText.of(reference);
    if (whole.words().isEmpty()) {
      return answer.text().contains(reference.strip());
    }
    // The article "a" does not count as choice A of a multiple-choice question.
    if (whole.length() == 1
        && whole.words().get(0).key().equals("a")
        && !A_AS_LETTER.matcher(answer.text()).find()) {
      return false;
    }
    if (whole.yesOrNo().isPresent() && answer.yesOrNo().isPresent()) {
      boolean agrees = whole.yesOrNo().equals(answer.yesOrNo());
      if (!agrees || whole.length() == 1 || addedWords.isEmpty()) {
        return agrees;
      }
    }
    if (Lookalikes.differ(whole, answer)) {
      return false;
    }
    return matches(whole)
        || isPartOf(whole)
        || shorterForms(reference).anyMatch(this::matches)
        || givesInOtherWords(TokenizedText.of(PARENTHESES.matcher(reference).replaceAll(" ")));
  }

  /** The words of a long reference that an answer, which gives most of it, lacks. */
  public List<String> notGiven(String reference) {
    List<Word> wanted = wordsNotInQuestion(TokenizedText.of(reference).words());
    return wanted.size() < LONG_REFERENCE
        ? List.of()
        : wanted.stream()
            .filter(word -> word.carriesMeaning() && !has(word))
            .map(Word::written)
            .toList();
  }

  /** The looser ways, which need the lexicon, and so are tried last. */
  private boolean givesInOtherWords(TokenizedText reference) {
    List<Word> wanted = wordsNotInQuestion(reference.words());
    if (wanted.isEmpty() || wanted.stream().anyMatch(Word::number) || lacksItemOfList(reference)) {
      return false;
    }
    Lexicon.Entry meaning = Lexicon.of(phrase(reference.words()));
    return terms().stream()
            .anyMatch(term -> isSynonym(term, meaning) || isCoreOf(term, wanted, meaning))
        || wanted.stream()
            .allMatch(
                word ->
                    has(word)
                        || (!word.isCapitalized()
                            && addedWords.stream()
                                .anyMatch(
                                    other ->
                                        !other.negated()
                                            && Lexicon.of(word).isSameAs(Lexicon.of(other)))));
  }

  /**
   * The answer's runs of content words, cut where capitals begin or end, without those that the
   * question has.
   */
  private List<List<Word>> terms() {
    List<List<Word>> terms = new ArrayList<>();
    List<Word> words = answer.words();
    int from = 0;
    for (int at = 0; at <= words.size(); at++) {
      if (at == words.size()
          || !words.get(at).isContentWord()
          || (at > from
              && (words.get(at).clause() != words.get(from).clause()
                  || (words.get(at).isCapitalized() != words.get(at - 1).isCapitalized()
                      && !words.get(at - 1).opensSentence())))) {
        terms.add(words.subList(from, at));
        from = at < words.size() && words.get(at).isContentWord() ? at : at + 1;
      }
    }
    return terms.stream()
        .filter(
            term ->
                !wordsNotInQuestion(term).isEmpty() && !(heedsNegation && term.get(0).negated()))
        .toList();
  }

  /** "Burma" gives "Myanmar", and "Sweden" gives "Swedish". */
  private boolean isSynonym(List<Word> term, Lexicon.Entry meaning) {
    return meaning.isKnown()
        && Stream.of(term, wordsNotInQuestion(term))
            .anyMatch(words -> meaning.isSameAs(Lexicon.of(phrase(words))));
  }

  /** "Manuel Noriega" gives "Manuel Antonio Noriega Moreno", but "Africa" is not "South Africa". */
  private boolean isCoreOf(List<Word> term, List<Word> wanted, Lexicon.Entry meaning) {
    List<Word> added = wordsNotInQuestion(term);
    int fewestSenses =
        wanted.stream().mapToInt(word -> Lexicon.of(word).senseCount()).min().orElseThrow();
    return added.stream().allMatch(word -> wanted.stream().anyMatch(other -> isAlike(word, other)))
        && !meaning.isKnown()
        && (added.size() > 1
            || (wanted.size() == 2 && Lexicon.of(added.get(0)).senseCount() <= fewestSenses));
  }

  private static String phrase(List<Word> words) {
    return words.stream()
        .map(Word::key)
        .collect(Collectors.joining(" "))
        .replaceFirst("^(the|an?) ", "");
  }

  /** The reference without its explanation or parentheses, and each side of an "or". */
  private Stream<TokenizedText> shorterForms(String reference) {
    String bare = PARENTHESES.matcher(reference).replaceAll(" ");
    boolean isList =
        (bare.contains(",") && bare.contains(" and "))
            || bare.chars().filter(c -> c == ',').count() > 1;
    return Stream.concat(
            Stream.of(bare, isList ? bare : ELABORATION.split(bare, 2)[0]),
            ALTERNATIVES.splitAsStream(bare))
        .filter(form -> !form.equals(reference))
        .distinct()
        .map(TokenizedText::of)
        .filter(form -> !wordsNotInQuestion(form.words()).isEmpty())
        .filter(form -> !contradictsFigures(TokenizedText.of(bare).words()));
  }

  private boolean matches(TokenizedText reference) {
    if (hasSameLetters(reference.words())) {
      return true;
    }
    List<Word> wanted = wordsNotInQuestion(reference.words());
    if (wanted.isEmpty() || contradictsFigures(wanted) || contradictsMonth(wanted)) {
      return false;
    }
    List<Word> found = wanted.stream().filter(this::has).toList();
    if (found.size() < wanted.size() && lacksItemOfList(reference)) {
      return false;
    }
    boolean enough =
        found.size() > 1 && 2 * found.size() >= wanted.size() && !isHalfOfNames(wanted, found);
    return found.size() == wanted.size()
        || enough
        || givesFigures(wanted)
        || givesYearOfDate(wanted)
        || namesPerson(reference.words())
        || abbreviates(reference.words(), answer.words())
        || (wanted.size() == 1 && abbreviates(answer.words(), wanted));
  }

  /**
   * Whether the answer has the reference's letters, ignoring spaces: "bee keeper" for "Beekeeper".
   */
  private boolean hasSameLetters(List<Word> reference) {
    boolean article = reference.size() > 1 && reference.get(0).key().equals("the");
    List<Word> core = article ? reference.subList(1, reference.size()) : reference;
    String letters = core.stream().map(ReferenceMatch::spelling).collect(Collectors.joining());
    List<Word> words = answer.words();
    for (int from = 0; from < words.size(); from++) {
      if (heedsNegation && words.get(from).negated() && !core.get(0).negated()) {
        continue;
      }
      int length = 0;
      for (int at = from;
          at < words.size() && letters.startsWith(spelling(words.get(at)), length);
          at++) {
        length += spelling(words.get(at)).length();
        if (length == letters.length()) {
          return true;
        }
      }
    }
    return false;
  }

  /** Numbers stay apart, so that 1 and 2 do not spell 12. */
  private static String spelling(Word word) {
    return word.number() ? "<" + word.stem() + ">" : word.key();
  }

  /**
   * Whether all that the answer adds to the question is in the reference, as "Bell" is in
   * "Alexander Graham Bell".
   */
  private boolean isPartOf(TokenizedText reference) {
    List<Word> wanted = wordsNotInQuestion(reference.words());
    return !addedWords.isEmpty()
        && addedWords.stream()
            .allMatch(word -> reference.words().stream().anyMatch(other -> isAlike(word, other)))
        && (addedWords.stream().anyMatch(Word::number)
            || wanted.isEmpty()
            || !wanted.get(0).inDigits())
        && !lacksItemOfList(reference);
  }

  /** "Spain, Portugal and Morocco" is not given by two of the three. */
  private boolean lacksItemOfList(TokenizedText reference) {
    List<Word> words = reference.words();
    if ((words.stream().noneMatch(word -> word.key().equals("and"))
            && words.get(words.size() - 1).clause() - words.get(0).clause() < 3)
        || words.stream()
            .anyMatch(word -> word.isContentWord() && !word.isCapitalized() && !word.number())) {
      return false;
    }
    Map<Integer, Boolean> given = new HashMap<>();
    int ands = 0;
    for (Word word : words) {
      ands += word.key().equals("and") ? 1 : 0;
      if (word.isContentWord() && question.find(word).isEmpty()) {
        given.merge(word.clause() + ands, has(word), Boolean::logicalOr);
      }
    }
    return given.containsValue(false);
  }

  /** Whether the answer lacks one of the reference's numbers, and has another of the same kind. */
  private boolean contradictsFigures(List<Word> reference) {
    List<Word> figures = reference.stream().filter(Word::number).toList();
    List<Word> others =
        addedWords.stream()
            .filter(Word::number)
            .filter(word -> figures.stream().noneMatch(figure -> WordSimilarity.same(figure, word)))
            .toList();
    return figures.stream()
        .filter(figure -> !has(figure))
        .anyMatch(lacking -> others.stream().anyMatch(other -> isYear(other) == isYear(lacking)));
  }

  private boolean contradictsMonth(List<Word> reference) {
    Predicate<Word> isMonth = word -> English.MONTHS.contains(word.key());
    return reference.stream().anyMatch(word -> isMonth.test(word) && !has(word))
        && addedWords.stream().anyMatch(isMonth);
  }

  /** Whether only half of a name was found. Unlike half of a phrase, that is often another name. */
  private static boolean isHalfOfNames(List<Word> wanted, List<Word> found) {
    return 2 * found.size() == wanted.size() && wanted.stream().allMatch(Word::isCapitalized);
  }

  /**
   * Whether the answer gives the year of a reference that is a date. A wrong day or month is
   * refused earlier.
   */
  private boolean givesYearOfDate(List<Word> wanted) {
    return wanted.stream().allMatch(word -> word.number() || English.MONTHS.contains(word.key()))
        && wanted.stream().filter(ReferenceMatch::isYear).count() == 1
        && wanted.stream().anyMatch(word -> isYear(word) && has(word));
  }

  /** In "1912, in Stockholm" or "four pieces" the number is the answer. */
  private boolean givesFigures(List<Word> wanted) {
    return wanted.get(0).number()
        && !NumberWords.isOrdinalWord(wanted.get(0))
        && wanted.size() <= 3
        && wanted.stream().filter(Word::number).allMatch(this::has)
        && (wanted.size() == 1 || !hasOtherUnit(wanted.get(0), wanted.get(1)));
  }

  /** "5 kilometres" is not "5 miles". */
  private boolean hasOtherUnit(Word figure, Word unit) {
    List<Word> words = answer.words();
    return English.UNITS.contains(unit.stem())
        && IntStream.range(1, words.size())
            .filter(at -> WordSimilarity.same(words.get(at - 1), figure))
            .mapToObj(words::get)
            .anyMatch(
                next -> English.UNITS.contains(next.stem()) && !WordSimilarity.close(next, unit));
  }

  /** The same last name, with no first name or one that begins alike: "J. Webb", "Jimmy Webb". */
  private boolean namesPerson(List<Word> reference) {
    if (reference.size() < 2
        || reference.size() > 4
        || !reference.stream().allMatch(word -> word.isCapitalized() && !word.number())) {
      return false;
    }
    Word last = reference.get(reference.size() - 1);
    boolean uncased = answer.words().stream().noneMatch(Word::isCapitalized);
    List<Word> words = answer.words();
    for (int at = 0; at < words.size() && question.find(last).isEmpty(); at++) {
      Word word = words.get(at);
      if (WordSimilarity.close(word, last)
          && (word.isCapitalized() || uncased)
          && !word.negated()) {
        Word before = at > 0 ? words.get(at - 1) : word;
        boolean alone =
            at == 0
                || before.clause() != word.clause()
                || !(before.isCapitalized() || uncased)
                || !before.isContentWord();
        List<Word> givenNames = reference.subList(0, reference.size() - 1);
        if (alone ? asksWho() : givenNames.stream().anyMatch(name -> mayBeSame(name, before))) {
          return true;
        }
      }
    }
    return false;
  }

  private boolean asksWho() {
    return question.words().stream().anyMatch(word -> word.key().startsWith("who"));
  }

  /**
   * Whether one name may be an initial or a short form of the other. The first three letters must
   * agree, which keeps John from James but misses Tom for Thomas.
   */
  private static boolean mayBeSame(Word one, Word other) {
    int letters = Math.min(3, Math.min(one.key().length(), other.key().length()));
    return one.key().regionMatches(0, other.key(), 0, letters);
  }

  /** Whether a short form is the initials of a run of the words, as "US" is of "United States". */
  private boolean abbreviates(List<Word> words, List<Word> shortForms) {
    StringBuilder initials = new StringBuilder(" ");
    for (Word word : words) {
      if (word.isContentWord()) {
        initials.append(word.isCapitalized() && !word.negated() ? word.key().charAt(0) : ' ');
      }
    }
    String runs = initials.append(' ').toString();
    return shortForms.stream()
        .filter(word -> word.allCapitals() && !word.negated() && question.find(word).isEmpty())
        .anyMatch(word -> runs.contains(" " + word.key() + " "));
  }

  private boolean has(Word wanted) {
    return answer.words().stream().anyMatch(word -> isAlike(word, wanted));
  }

  private boolean isAlike(Word word, Word wanted) {
    return (!heedsNegation || word.negated() == wanted.negated())
        && (WordSimilarity.close(word, wanted) || roughly(word, wanted));
  }

  /** Whether the word is a year in the wanted decade, or one number is the other rounded. */
  private boolean roughly(Word word, Word wanted) {
    if (!word.number() || !wanted.number()) {
      return false;
    }
    if (isYear(wanted)) {
      return wanted.written().endsWith("s")
          && isYear(word)
          && word.key().regionMatches(0, wanted.key(), 0, 3);
    }
    BigDecimal given = new BigDecimal(word.key()).stripTrailingZeros();
    BigDecimal right = new BigDecimal(wanted.key()).stripTrailingZeros();
    MathContext digits = new MathContext(Math.min(given.precision(), right.precision()));
    return given.round(digits).compareTo(right.round(digits)) == 0
        && (digits.getPrecision() >= PRECISE_DIGITS
            || (digits.getPrecision() > 1
                && ROUGHLY.matcher(question.text() + " " + answer.text()).find()));
  }

  private static boolean isYear(Word word) {
    return word.key().length() == 4
        && word.key().compareTo("1000") >= 0
        && word.key().compareTo("2100") < 0
        && word.key().indexOf('.') < 0
        && word.written().indexOf(',') < 0;
  }

  /** The content words that the question lacks, since repeating the question answers nothing. */
  private List<Word> wordsNotInQuestion(List<Word> words) {
    return words.stream()
        .filter(word -> word.isContentWord() && question.find(word).isEmpty())
        .filter(word -> word.number() || word.key().length() > 1 || !word.isCapitalized())
        .toList();
  }
}
