package dev.evalsync.judge.text;

import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Tests each claim of an answer against its sources.
 *
 * <p>A name or a number must be there. Any other word that the sources lack is in doubt, unless it
 * stands in for a word of theirs that the claim leaves out: that tells a paraphrase from an
 * addition. A claim is unsupported when its doubt outweighs its support. The constants were fitted
 * as docs/reference/local-judge.md describes.
 */
public final class Grounding {
  // The likeness of two words' vectors at which one stands in for the other, and the span below it
  // over which doubt grows to 1.
  private static final double STAND_IN = 0.48;
  private static final double SPAN = 0.08;
  // An answer that copies its source has no need of other words, so they must be more alike.
  private static final int WORDS_OF_A_QUOTATION = 4;
  private static final double STRICTER_WHEN_QUOTING = 0.2;
  private static final double STRICTER_WHEN_MOSTLY_KEPT = 0.3;
  // A word with many senses, such as "give", says little, and so raises less doubt.
  private static final double SENSES_OF_A_VAGUE_WORD = 20;
  private static final double VAGUE_DISCOUNT = 0.6;
  private static final double DOUBT_OF_A_REPEATED_WORD = 0.5;
  // The doubt that a claim may have, and what each supported word adds to that.
  private static final double CLAIM_ALLOWANCE = 0.2;
  private static final double ALLOWANCE_A_WORD = 0.7;
  // An answer of this few words has no connecting prose, and may have only so much doubt in all.
  private static final int SHORT_ANSWER = 14;
  private static final double SHORT_ANSWER_ALLOWANCE = 0.6;
  private static final double QUOTING_ANSWER_ALLOWANCE = 0.5;
  // In a longer answer, a claim that keeps this share of its source's words may have only so much
  // doubt.
  private static final double KEPT_BY_A_COPY = 0.7;
  private static final double COPY_ALLOWANCE = 0.95;
  // There, a clause of so few words, such as "Safe travels", is too little to judge by.
  private static final int WORDS_OF_AN_ASIDE = 2;
  private static final Set<String> SPEAKER = Texts.words("i im ive my");

  /**
   * What the test found. Each list holds quotations from the answer.
   *
   * @param claims how many were tested
   * @param facts the names and numbers that have support
   * @param ownFacts those that only the target's own tool calls hold, so that it may have made them
   *     up
   * @param untested the clauses that are too short to test, and that the sources do not hold
   * @param wordsTested false if only names and numbers could be tested
   */
  public record Findings(
      int claims,
      List<String> facts,
      List<String> ownFacts,
      List<String> untested,
      List<String> unsupported,
      List<String> contradicted,
      boolean wordsTested) {}

  private record Claim(String text, Passage words, List<Passage> nearest) {}

  private final Passage question;
  private final Sources sources;
  private final boolean acted;
  private final List<String> unsupported = new ArrayList<>();
  private final List<String> contradicted = new ArrayList<>();

  private final List<String> untested = new ArrayList<>();

  private Grounding(TokenizedText question, TokenizedText sources, boolean acted) {
    this.question = new Passage(question.words());
    this.sources = new Sources(sources);
    this.acted = acted;
  }

  /**
   * Tests an answer.
   *
   * @param question supports the names and numbers in it, but no claim, since it may only be asking
   * @param actions the target's tool calls, which support its account of what it did
   */
  public static Findings of(String answer, TokenizedText question, String sources, String actions) {
    String prose = Claims.prose(answer);
    TokenizedText whole = TokenizedText.of(prose);
    List<TokenizedText> claims = Claims.in(prose);
    TokenizedText all = TokenizedText.of(sources + "\n" + actions);
    StatedFacts facts = new StatedFacts(whole, question, all);
    StatedFacts given =
        actions.isEmpty() ? facts : new StatedFacts(whole, question, TokenizedText.of(sources));
    Grounding test = new Grounding(question, all, !actions.isEmpty());
    test.unsupported.addAll(facts.unsupported(claims));
    boolean wordsTested = test.unsupported.isEmpty() && test.testWords(whole, claims);
    return new Findings(
        claims.size() - test.untested.size(),
        given.supported(),
        actions.isEmpty() ? List.of() : given.unsupported(claims),
        test.untested,
        test.unsupported,
        test.contradicted,
        wordsTested);
  }

  /**
   * Whether it could be done. The lexicon and the model know only English, and the model does not
   * load everywhere.
   */
  private boolean testWords(TokenizedText answer, List<TokenizedText> claims) {
    if (!answer.words().stream().filter(Word::carriesMeaning).allMatch(sources::have)
        && !answer.isEnglish()) {
      return false;
    }
    try {
      test(claims.stream().map(this::claim).toList());
      return true;
    } catch (CannotFinishException noModel) {
      return false;
    }
  }

  private Claim claim(TokenizedText text) {
    Passage words = new Passage(text.words());
    return new Claim(text.text(), words, sources.nearest(words));
  }

  private void test(List<Claim> claims) {
    boolean isShort =
        claims.stream().flatMap(claim -> claim.words().meaningful()).count() <= SHORT_ANSWER;
    boolean quotes =
        isShort
            && claims.stream()
                .anyMatch(
                    claim ->
                        claim.nearest().stream()
                            .anyMatch(
                                source -> claim.words().quotes(source, WORDS_OF_A_QUOTATION)));
    List<String> doubted = new ArrayList<>();
    double allDoubt = 0;
    for (Claim claim : claims) {
      if (Contradictions.with(claim.words(), claim.nearest())) {
        contradicted.add(claim.text());
        continue;
      }
      List<Word> words = asserted(claim.words());
      // Numbers have passed their own test.
      List<Word> lacking =
          words.stream().filter(word -> !word.inDigits() && !sources.have(word)).toList();
      // The model is slow, so it is asked only where its answer can matter.
      double kept = 1 - (double) lacking.size() / words.size();
      if (!isShort && isAlteredQuotation(claim, lacking, kept)) {
        unsupported.add(claim.text());
      } else if (!isShort && words.size() <= WORDS_OF_AN_ASIDE && !lacking.isEmpty()) {
        untested.add(claim.text());
      } else if (isShort || outweighs(lacking.size(), words.size())) {
        double standIn =
            STAND_IN
                + (quotes
                    ? STRICTER_WHEN_QUOTING
                    : isShort ? STRICTER_WHEN_MOSTLY_KEPT * (kept - 0.5) : 0);
        double doubt =
            lacking.stream().mapToDouble(word -> doubt(word, claim, standIn)).sum()
                + (isShort ? doubtOfForm(claim.words()) : 0);
        allDoubt += doubt;
        if (doubt > 0) {
          (outweighs(doubt, words.size()) ? unsupported : doubted).add(claim.text());
        }
      }
    }
    if (unsupported.isEmpty()
        && isShort
        && allDoubt > (quotes ? QUOTING_ANSWER_ALLOWANCE : SHORT_ANSWER_ALLOWANCE)) {
      unsupported.addAll(doubted);
    }
  }

  /** A claim that copies its source has no paraphrase to excuse the words that it adds. */
  private boolean isAlteredQuotation(Claim claim, List<Word> lacking, double kept) {
    return kept >= KEPT_BY_A_COPY
        && claim.nearest().stream()
            .anyMatch(source -> claim.words().quotes(source, WORDS_OF_A_QUOTATION))
        && lacking.stream().mapToDouble(word -> doubt(word, claim, STAND_IN)).sum()
            > COPY_ALLOWANCE;
  }

  private static boolean outweighs(double doubt, int words) {
    return doubt > CLAIM_ALLOWANCE + ALLOWANCE_A_WORD * (words - doubt);
  }

  /** A claim may repeat the question on its way to something that the sources say. */
  private List<Word> asserted(Passage claim) {
    boolean answers = answers(claim);
    return claim
        .meaningful()
        .filter(word -> !(answers && question.has(word)) || sources.have(word))
        .toList();
  }

  private boolean answers(Passage claim) {
    return claim.meaningful().anyMatch(word -> !question.has(word) && sources.have(word));
  }

  /** From 0 to 1. */
  private double doubt(Word word, Claim claim, double standIn) {
    Lexicon.Entry entry = Lexicon.of(word);
    if (claim.nearest().stream()
        .flatMap(Passage::meaningful)
        .anyMatch(other -> WordSimilarity.close(word, other) || entry.isFormOf(other))) {
      return 0;
    }
    // A claim's first word tends to take up the question in other words: "Its customers are" for
    // "Who buys".
    boolean opens =
        claim.words().meaningful().findFirst().equals(Optional.of(word)) && answers(claim.words());
    double likeness = 0;
    for (int at = 0; at < claim.nearest().size() && likeness < standIn; at++) {
      likeness =
          Math.max(
              likeness,
              claim
                  .words()
                  .nearest(word, claim.nearest().get(at), other -> !claim.words().has(other)));
    }

    double vagueness =
        Math.min(1, Math.log1p(entry.senseCount()) / Math.log1p(SENSES_OF_A_VAGUE_WORD));
    return Math.max(0, Math.min(opens ? 0.5 : 1, (standIn - likeness) / SPAN))
        * (1 - VAGUE_DISCOUNT * vagueness);
  }

  /** Sources say nothing of the speaker, and each of their words supports one use of it. */
  private double doubtOfForm(Passage claim) {
    boolean aboutItself =
        !acted
            && claim.words().stream()
                .anyMatch(word -> SPEAKER.contains(word.key()) && !sources.have(word));
    long repeated =
        claim
            .meaningful()
            .filter(word -> sources.have(word) && !question.has(word))
            .collect(Collectors.groupingBy(Word::stem))
            .values()
            .stream()
            .mapToLong(uses -> Math.max(0, uses.size() - sources.count(uses.get(0))))
            .sum();
    return (aboutItself ? 1 : 0) + DOUBT_OF_A_REPEATED_WORD * repeated;
  }
}
