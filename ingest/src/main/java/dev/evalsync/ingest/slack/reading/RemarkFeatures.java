package dev.evalsync.ingest.slack.reading;

import dev.evalsync.schemas.Texts;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Describes a remark for {@link RemarkModel}: who wrote it and after what, how it relates to the
 * question and the answer, and its wording. After a change here, train the model again.
 */
final class RemarkFeatures {
  private static final Pattern TOKEN = Pattern.compile("\\p{IsHan}|[\\p{L}\\d]++|\\S");
  private static final Set<String> QUESTION_WORDS =
      Texts.words("who when where which many much long what whats why can do does is are");
  private static final String OPEN = "-open";

  /** How many remarks on each side are looked at, which keeps a long thread quick. */
  private static final int CONTEXT = 12;

  private final Exchange answer;
  private final Remark remark;
  private final String text;
  private final List<String> tokens;
  private final String author;
  private final List<Remark> before;
  private final Optional<Remark> previous;
  private final List<Remark> following;
  private final Set<String> features = new HashSet<>();

  private RemarkFeatures(Discussion discussion, Remark remark) {
    this.answer = discussion.answer();
    this.remark = remark;
    this.text = remark.newTo(answer);
    this.tokens = tokens(text);
    this.author = remark.isBy(answer.asker()) ? "asker" : "colleague";
    List<Remark> earlier = discussion.before(remark);
    this.before = earlier.subList(Math.max(0, earlier.size() - CONTEXT), earlier.size());
    this.previous = discussion.previous(remark);
    this.following = discussion.following(remark).stream().limit(CONTEXT).toList();
  }

  static Set<String> of(Discussion discussion, Remark remark) {
    RemarkFeatures described = new RemarkFeatures(discussion, remark);
    described.addPosition();
    described.addOtherClaims();
    described.addSubject();
    described.addCues();
    // The same wording means less from the asker, or once somebody has corrected the answer.
    String stage = described.stage();
    List.copyOf(described.features).forEach(feature -> described.add(stage, feature));
    described.addWords(stage);
    if (stage.endsWith(OPEN)) {
      described.addFitToQuestion();
    }
    return described.features;
  }

  /** Who speaks, and how far the thread has come in correcting the answer. */
  private String stage() {
    List<Remark> sinceCorrection = before.stream().dropWhile(other -> !mayCorrect(other)).toList();
    if (sinceCorrection.isEmpty()) {
      return author + OPEN;
    }
    if (sinceCorrection.stream().anyMatch(other -> other.isBy(answer.asker()))) {
      return author + "-closed";
    }
    return author + (sinceCorrection.get(0).hasAuthorOf(remark) ? "-continues" : "-joins");
  }

  private boolean mayCorrect(Remark other) {
    return other.isClaim()
        && !other.isBy(answer.asker())
        && (Phrases.isSpecific(other.gist())
            || other.isWordedAsCorrection()
            || Words.sharedTopics(other.gist(), answer.wholeQuestion()) > 0);
  }

  private void addPosition() {
    add("by", author);
    add("position", Math.min(before.size(), 3));
    add("followers", Math.min(following.size(), 2));
    Set<String> addressees = remark.message().addressees();
    addIf(!addressees.isEmpty(), "to", addressees.contains(answer.asker()) ? "asker" : "colleague");
    add("previous", author, previous.map(this::role).orElse("none"));
    previous.ifPresent(other -> add("previous", role(other), other.act()));
    if (following.isEmpty()) {
      add("last", author);
    } else {
      Remark next = following.get(0);
      add("next", author, role(next));
      add("next", role(next), next.act());
      addIf(next.has(Cue.THANKS), "next", role(next), "thanks");
    }
  }

  private void addOtherClaims() {
    addIf(before.stream().noneMatch(Remark::isClaim), "no-claim-yet", author);
    Set<String> figures = new HashSet<>(remark.figures());
    figures.removeAll(Words.numbers(answer.question()));
    for (Remark claim : before.stream().filter(Remark::isClaim).toList()) {
      String roles = author + " " + role(claim);
      add("after-claim", roles);
      addIf(Words.sharedTopics(text, claim.gist()) > 0, "shares-topic", roles);
      addIf(!Collections.disjoint(figures, claim.figures()), "shares-figure", roles);
      addIf(
          !claim.figures().isEmpty() && !claim.figures().containsAll(figures),
          "other-figure",
          roles);
      addIf(claim.has(Cue.HEDGE), "after-hedge", roles);
    }
    for (Remark claim : following.stream().filter(Remark::isClaim).toList()) {
      add(
          "before-claim",
          role(claim),
          answer.sharedTopics(claim.claim()) > 0 ? "related" : "other");
    }
  }

  private void addSubject() {
    long ofQuestion = Words.sharedTopics(text, answer.wholeQuestion());
    add("topics", bucket(Words.topics(text).size(), 1, 2, 3, 5, 8));
    add("topics-of-question", Math.min(ofQuestion, 3));
    add("topics-of-answer", Math.min(answer.sharedTopics(text) - ofQuestion, 3));
    Set<String> figures = Words.numbers(text);
    Set<String> ofAnswer = Words.numbers(answer.answer());
    boolean newFigure =
        !Words.numbers(answer.question() + "\n" + answer.answer()).containsAll(figures);
    addIf(newFigure, "new-figure", ofAnswer.isEmpty() ? "alone" : "for-figure");
    addIf(!Collections.disjoint(figures, ofAnswer), "figure-of-answer");
    addIf(answer.isOnlyOtherFigure(text), "only-other-figure");
    addIf(
        Phrases.asksForFigure(answer.question()),
        "figure-asked",
        figures.isEmpty() ? "none" : "given");
  }

  private void addCues() {
    add("length", length());
    add("act", remark.act());
    boolean alone =
        Stream.concat(before.stream(), following.stream())
            .noneMatch(other -> other.isClaim() && !other.isBy(answer.asker()));
    add("act", author, remark.act(), alone ? "alone" : "among-claims");
    for (Cue cue : Cue.values()) {
      addIf(cue.isIn(text), "cue", cue);
    }
    addIf(Phrases.corrects(text), "corrects");
    addIf(Phrases.disputes(text), "disputes");
    addIf(Phrases.instructs(text), "instructs");
    addIf(Phrases.negates(text), "negates");
    addIf(Words.givesDetail(text), "gives-detail");
    addIf(!Phrases.hasContent(text), "no-content");
  }

  private void addWords(String stage) {
    add(stage, "begins", opening());
    String last = "START";
    for (String token : tokens) {
      add("word", token);
      add(stage, "word", token);
      add("pair", last, token);
      if (token.length() > 4) {
        add("ending", token.substring(token.length() - 2));
        add("ending", token.substring(token.length() - 3));
      }
      last = token;
    }
    add("pair", last, "END");
    tokens(remark.claim()).forEach(token -> add("claimed", token));
    previous
        .filter(other -> !other.hasAuthorOf(remark))
        .ifPresent(other -> tokens(other.gist()).forEach(token -> add("replies-to", token)));
  }

  /** A bare name answers "who", and "we do" contradicts "no". */
  private void addFitToQuestion() {
    String asked =
        tokens(answer.question()).stream()
            .filter(QUESTION_WORDS::contains)
            .findFirst()
            .orElse("other");
    add("asked", asked, author, "length", length());
    addIf(Words.givesDetail(text), "asked", asked, author, "detail");
    addIf(Words.hasFigure(text), "asked", asked, author, "figure");
    String answered = tokens(answer.answer()).stream().findFirst().orElse("");
    if (answered.equals("yes") || answered.equals("no")) {
      add("answered", answered, "begins", opening());
      addIf(Phrases.negates(text), "answered", answered, "negates");
    }
  }

  private String opening() {
    return tokens.isEmpty() ? "END" : tokens.get(0);
  }

  private int length() {
    return bucket(tokens.size(), 2, 4, 7, 11, 16, 24);
  }

  /** Words and punctuation, with one token for every link, mention, emoji or number. */
  private static List<String> tokens(String text) {
    String general =
        Texts.shorten(text, Words.READ_CHARS)
            .toLowerCase(Locale.ROOT)
            .replaceAll("https?://\\S++", " LINK ")
            .replaceAll("(?<!\\w)@\\w++", " MENTION ")
            .replaceAll("`[^`]++`", " CODE ")
            .replaceAll("\\d++(?:[.,:]\\d++){0,9}", "0")
            .replaceAll(":[\\w+-]{1,60}:|\\p{So}", " EMOJI ")
            .replaceAll("['’\\p{M}]", "");
    return TOKEN.matcher(general).results().map(MatchResult::group).toList();
  }

  private String role(Remark other) {
    if (other.hasAuthorOf(remark)) {
      return "self";
    }
    return other.isBy(answer.asker()) ? "asker" : "colleague";
  }

  /** The greatest of the bounds that the count reaches. */
  private static int bucket(int count, int... bounds) {
    return IntStream.of(bounds).filter(bound -> bound <= count).max().orElse(0);
  }

  private void addIf(boolean holds, Object... parts) {
    if (holds) {
      add(parts);
    }
  }

  private void add(Object... parts) {
    features.add(Stream.of(parts).map(String::valueOf).collect(Collectors.joining(" ")));
  }
}
