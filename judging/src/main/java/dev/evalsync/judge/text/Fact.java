package dev.evalsync.judge.text;

import dev.evalsync.schemas.Texts;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** A name or a number in a text. */
public final class Fact {
  private static final Set<String> EXAMPLE_MARKS = Texts.words("like example eg instance");

  private final List<Word> words;
  private final boolean alternative;

  private Fact(List<Word> words, boolean alternative) {
    this.words = words;
    this.alternative = alternative;
  }

  /**
   * The names and numbers of a text, in order.
   *
   * @param others related texts; a word that opens a sentence is a name if they capitalize it too
   */
  public static List<Fact> in(TokenizedText text, List<TokenizedText> others) {
    return in(text, others, false);
  }

  private static List<Fact> in(TokenizedText text, List<TokenizedText> others, boolean askLexicon) {
    List<Word> words = text.words();
    List<Fact> facts = new ArrayList<>();
    int at = 0;
    while (at < words.size()) {
      int end = at;
      while (end < words.size()
          && words.get(end).clause() == words.get(at).clause()
          && isName(words, end, others, askLexicon)) {
        end++;
      }
      if (end == at && isFigure(words, at)) {
        end++;
      }
      if (end > at) {
        facts.add(new Fact(words.subList(at, end), at > 0 && words.get(at - 1).key().equals("or")));
      }
      at = Math.max(end, at + 1);
    }
    return facts;
  }

  /**
   * The facts that a note demands or forbids, leaving out those that it gives as examples.
   *
   * @param askLexicon whether to look up a sentence's first word, which takes a while the first
   *     time
   */
  public static List<Fact> demandedBy(
      TokenizedText note, List<TokenizedText> others, boolean askLexicon) {
    Set<Integer> examples = new HashSet<>();
    String before = "";
    for (Word word : note.words()) {
      if (EXAMPLE_MARKS.contains(word.key())
          || Set.of("such as", "e g").contains(before + " " + word.key())) {
        examples.add(word.clause());
      }
      before = word.key();
    }
    return in(note, others, askLexicon).stream()
        .filter(fact -> fact.negated() || !examples.contains(fact.words.get(0).clause()))
        .toList();
  }

  private static boolean isFigure(List<Word> words, int at) {
    return NumberWords.isFigure(words.get(at))
        && !(at + 1 < words.size() && English.LENGTH_UNITS.contains(words.get(at + 1).key()));
  }

  private static boolean isName(
      List<Word> words, int at, List<TokenizedText> others, boolean askLexicon) {
    Word word = words.get(at);
    boolean language =
        English.LANGUAGES.contains(word.key()) && at > 0 && words.get(at - 1).key().equals("in");
    if (!word.isCapitalized()
        || word.number()
        || !word.isContentWord()
        || word.key().length() < 2
        || language
        || English.FORMAT_NAMES.contains(word.key())
        || English.NEGATIONS.contains(word.key())
        || word.written().contains("'")
        || word.written().contains("_")) {
      return false;
    }
    boolean instruction = English.INSTRUCTIONS.contains(word.stem());
    if (!word.opensSentence()) {
      return !(instruction && word.allCapitals());
    }
    Word next = at + 1 < words.size() ? words.get(at + 1) : word;
    boolean beginsName =
        at + 1 < words.size()
            && next.isCapitalized()
            && next.isContentWord()
            && next.clause() == word.clause()
            && !word.key().endsWith("s")
            && !word.key().endsWith("ed")
            && !word.key().endsWith("ing");
    return !instruction
        && (beginsName
            || others.stream()
                .flatMap(other -> other.find(word).stream())
                .anyMatch(same -> same.isCapitalized() && !same.opensSentence())
            || (askLexicon && Lexicon.of(word).name()));
  }

  List<Word> words() {
    return words;
  }

  /** Whether a negation covers it where it stands. */
  public boolean negated() {
    return words.get(0).negated();
  }

  /** Whether "or" stands before it. */
  public boolean alternative() {
    return alternative;
  }

  public boolean inSameClauseAs(Fact other) {
    return words.get(0).clause() == other.words.get(0).clause();
  }

  /**
   * Whether it is a name or a number in digits. A number in words is often just the writer
   * counting.
   */
  public boolean isClaim() {
    return !words.get(0).number() || words.get(0).inDigits();
  }

  public boolean isMentionedIn(TokenizedText text) {
    return words.stream().allMatch(word -> !text.find(word).isEmpty());
  }

  /** Whether the text has it, and not only to deny it. */
  public boolean isAffirmedIn(TokenizedText text) {
    return words.stream()
        .allMatch(word -> text.find(word).stream().anyMatch(same -> !same.negated()));
  }

  @Override
  public String toString() {
    return words.stream().map(Word::written).collect(Collectors.joining(" "));
  }
}
