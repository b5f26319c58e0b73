package dev.evalsync.judge.text;

import dev.evalsync.schemas.Texts;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A text as words, without case, accents or punctuation, and with its numbers as values. */
public final class TokenizedText {
  private static final String UNSPACED = "\\p{IsHan}\\p{IsHiragana}\\p{IsKatakana}\\p{IsThai}";
  private static final String LETTERS = "[\\p{L}\\p{M}&&[^" + UNSPACED + "]]++";
  private static final Pattern TOKEN =
      Pattern.compile(
          "(?<iso>\\b\\d{4}-(?:0[1-9]|1[0-2])-[0-3]\\d(?!\\d))"
              + "|(?<number>(?:(?<![^\\s(])[-−])?(?:\\d{1,3}(?:,\\d{3}){1,9}(?!\\d)|\\d{1,40})(?:\\.\\d{1,40})?)"
              + "(?:(?:st|nd|rd|th|['’]?s)\\b|(?<scale>[kKmMbB])\\b)?"
              + "|(?<dotted>(?:\\p{Lu}\\.){2,9})|[%&]"
              + "|[%s]|%s(?:[_'’]%2$s){0,9}".formatted(UNSPACED, LETTERS)
              + "(?:(?:\\+\\+|[#♯])(?![\\p{L}\\d]))?");
  private static final Pattern CITATION_OR_LIST_MARK =
      Pattern.compile("\\[\\^?\\d{1,2}\\^?]|(?m:^ {0,8}\\d{1,2}[.)] (?=\\S))|https?://\\S+");
  // Masking writes [EMAIL_2] for a second address, and that 2 is part of a name and no figure.
  private static final Pattern NUMBERED_MASK = Pattern.compile("(\\[[A-Z_]{2,20})_(\\d{1,3})]");
  // As in "1997-98", but not "2024-03-14".
  private static final Pattern SHORT_SPAN =
      Pattern.compile("\\b(1\\d|20)(\\d\\d) ?[-–] ?(\\d\\d)\\b(?!-)");
  private static final Pattern MARKS = Pattern.compile("[\\p{M}'’.]");
  private static final Map<String, String> SPELT_AS =
      Map.of(
          "ß", "ss", "æ", "ae", "œ", "oe", "ø", "o", "ł", "l", "đ", "d", "ı", "i", "+", "plus", "#",
          "sharp", "♯", "sharp");
  private static final Set<String> BEFORE_A_DECADE = Texts.words("the early mid late and or");

  private final String text;
  private final List<Word> words;
  private final Map<String, List<Word>> byStem;

  private TokenizedText(String text, List<Word> words) {
    this.text = text;
    this.words = words;
    this.byStem = words.stream().collect(Collectors.groupingBy(Word::stem));
  }

  public static TokenizedText of(String text) {
    String normal = Normalizer.normalize(text, Normalizer.Form.NFKC);
    String plain =
        CITATION_OR_LIST_MARK
            .matcher(
                NUMBERED_MASK
                    .matcher(normal)
                    .replaceAll(
                        found ->
                            found.group(1)
                                + "no"
                                + (char) ('a' + Integer.parseInt(found.group(2)) % 26)))
            .replaceAll(" ");
    String spelt = SHORT_SPAN.matcher(plain).replaceAll("$1$2-$1$3");
    return new TokenizedText(text, negate(NumberWords.merge(split(spelt))));
  }

  public String text() {
    return text;
  }

  List<Word> words() {
    return words;
  }

  /** The occurrences of this word, in any inflection. */
  List<Word> find(Word word) {
    return byStem.getOrDefault(word.stem(), List.of());
  }

  /** The plain yes or no that the text begins with, if any. */
  public Optional<Boolean> yesOrNo() {
    if (words.isEmpty() || !Set.of("yes", "no", "true", "false").contains(words.get(0).key())) {
      return Optional.empty();
    }
    String first = words.get(0).key();
    boolean alone = words.size() == 1 || words.get(1).clause() != words.get(0).clause();
    return first.equals("yes") || alone
        ? Optional.of(first.equals("yes") || first.equals("true"))
        : Optional.empty();
  }

  /** Whether the text has several sentences, and a name or a number in them. */
  public boolean statesFactsBesideQuestion() {
    return words.stream().filter(Word::opensSentence).count() > 1
        && words.stream()
            .anyMatch(word -> word.inDigits() || (word.isCapitalized() && !word.opensSentence()));
  }

  /** Each run of up to this many words within a clause, in lower case. */
  Stream<String> phrases(int longest) {
    return IntStream.range(0, words.size())
        .boxed()
        .flatMap(
            from ->
                IntStream.rangeClosed(from + 1, Math.min(words.size(), from + longest))
                    .filter(
                        to ->
                            words.get(to - 1).clause() == words.get(from).clause()
                                && words.get(from).isContentWord()
                                && words.get(to - 1).isContentWord())
                    .mapToObj(
                        to ->
                            words.subList(from, to).stream()
                                .map(Word::key)
                                .collect(Collectors.joining(" "))));
  }

  /** Whether most of the words are English ones, with such words as "the" among them. */
  boolean isEnglish() {
    List<Word> plain = words.stream().filter(word -> !word.number()).toList();
    boolean hasGrammar =
        plain.size() < 6
            || plain.stream().anyMatch(word -> !word.isContentWord() && word.key().length() > 1);
    return hasGrammar
        && 2
                * plain.stream()
                    .filter(word -> !word.carriesMeaning() || Lexicon.of(word).isKnown())
                    .count()
            > plain.size();
  }

  public int length() {
    return words.size();
  }

  private static List<Word> split(String text) {
    List<Word> words = new ArrayList<>();
    Matcher token = TOKEN.matcher(text);
    int clause = 0;
    int end = 0;
    while (token.find()) {
      String gap = text.substring(end, token.start());
      if (gap.startsWith(".") && !words.isEmpty() && isAbbreviation(words.get(words.size() - 1))) {
        gap = gap.substring(1);
      }
      boolean opens = words.isEmpty() || hasAny(gap, ".!?\n。");
      clause += opens || hasAny(gap, ",;:()—，") || gap.contains(" - ") ? 1 : 0;
      add(text, token, opens, clause, words);
      end = token.end();
    }
    return words;
  }

  private static void add(String text, Matcher token, boolean opens, int clause, List<Word> words) {
    String written = token.group();
    if (token.group("iso") != null) {
      String month = English.MONTHS.get(Integer.parseInt(written.substring(5, 7)) - 1);
      String day = NumberWords.key(new BigDecimal(written.substring(8)));
      words.add(Word.of(written, day, true, opens, clause));
      words.add(Word.of(month, month, false, false, clause));
      words.add(Word.of(written, written.substring(0, 4), true, false, clause));
    } else if (token.group("number") != null) {
      BigDecimal value = new BigDecimal(token.group("number").replace(",", "").replace('−', '-'));
      // "$45m" is millions, and "400m" is metres.
      boolean money =
          token.start() > 0
              && Character.getType(text.charAt(token.start() - 1)) == Character.CURRENCY_SYMBOL;
      String scale = token.group("scale");
      int power =
          scale != null && (money || "kKM".contains(scale))
              ? 3 + 3 * "kmb".indexOf(scale.toLowerCase(Locale.ROOT))
              : 0;
      // "The 1990's" is a decade, and "in 1990's best film" a year.
      boolean mayBeDecade = opens || BEFORE_A_DECADE.contains(words.get(words.size() - 1).key());
      String shown = mayBeDecade ? written : withoutPossessive(written);
      String key = NumberWords.key(value.scaleByPowerOfTen(power));
      words.add(Word.of(shown, key, true, opens, clause));
    } else if (written.endsWith("n't") || written.endsWith("n’t")) {
      words.add(Word.of(written, "is", false, opens, clause));
      boolean inTitle = !opens && Character.isUpperCase(written.charAt(0));
      words.add(Word.of(inTitle ? "Not" : "not", "not", false, false, clause));
    } else {
      String bare =
          token.group("dotted") == null ? withoutPossessive(written) : written.replace(".", "");
      words.add(Word.of(bare, key(bare), false, opens, clause));
    }
  }

  private static String withoutPossessive(String word) {
    return word.endsWith("'s") || word.endsWith("’s") ? word.substring(0, word.length() - 2) : word;
  }

  private static String key(String word) {
    String key = word.toLowerCase(Locale.ROOT);
    if (!key.chars().allMatch(c -> c >= 'a' && c <= 'z')) {
      key = MARKS.matcher(Normalizer.normalize(key, Normalizer.Form.NFD)).replaceAll("");
      for (Map.Entry<String, String> sign : SPELT_AS.entrySet()) {
        key = key.replace(sign.getKey(), sign.getValue());
      }
    }
    return switch (key) {
      case "%" -> "percent";
      case "&" -> "and";
      case "" -> word;
      default -> English.spelledOut(key);
    };
  }

  private static boolean isAbbreviation(Word word) {
    return !word.number()
        && (word.written().length() == 1
            || Set.of("St", "Mt", "Dr", "Mr", "Mrs", "Ms", "vs").contains(word.written()));
  }

  private static boolean hasAny(String gap, String marks) {
    return !gap.equals(" ") && gap.chars().anyMatch(c -> marks.indexOf(c) >= 0);
  }

  /** A negation covers the rest of its clause, and in "Paris is not" the name before it. */
  private static List<Word> negate(List<Word> plain) {
    List<Word> words = new ArrayList<>(plain);
    boolean negated = false;
    for (int i = 0; i < words.size(); i++) {
      Word word = words.get(i);
      if ((i > 0 && words.get(i - 1).clause() != word.clause())
          || English.NEGATION_ENDS.contains(word.key())) {
        negated = false;
      }
      if (negated) {
        words.set(i, word.asNegated());
      }
      String next = i + 1 < words.size() ? words.get(i + 1).key() : "";
      if (isNegation(word, next)) {
        negated = true;
        if (i > 1
            && English.FORMS_OF_BE.contains(words.get(i - 1).key())
            && Set.of("the", "correct", "right").contains(next)) {
          for (int back = i - 2;
              back >= 0
                  && (words.get(back).isCapitalized() || words.get(back).number())
                  && words.get(back).clause() == word.clause();
              back--) {
            words.set(back, words.get(back).asNegated());
          }
        }
      }
    }
    return words;
  }

  private static boolean isNegation(Word word, String next) {
    return switch (word.key()) {
      case "rather" -> next.equals("than");
      case "instead" -> next.equals("of");
      // "No Country for Old Men" denies nothing, and "no fewer than 40" affirms.
      default ->
          English.NEGATIONS.contains(word.key())
              && (!word.isCapitalized() || word.opensSentence() || word.allCapitals())
              && !Set.of("more", "less", "fewer", "other").contains(next);
    };
  }
}
