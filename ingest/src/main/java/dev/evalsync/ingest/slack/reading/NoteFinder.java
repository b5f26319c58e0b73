package dev.evalsync.ingest.slack.reading;

import dev.evalsync.ingest.slack.reading.Remark.Act;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the note among the remarks on one answer: the claim that was marked, or else the first
 * convincing claim by a colleague, or else one by the asker. {@link NoteRivals} then decides
 * whether the other remarks leave it standing.
 */
final class NoteFinder {
  /** One sign alone, such as a number or a shared word, is common in small talk. */
  private static final int ENOUGH_SIGNS = 2;

  /** A text with this many topics says more than a passing comment does. */
  static final int FULL_STATEMENT = 4;

  private final Exchange answer;
  private final Subjects subjects;
  private final @Nullable ThreadMessage pointed;

  // The remarks that may be about the answer, and those between its question and it.
  private final List<Remark> remarks = new ArrayList<>();
  private final List<Remark> earlier = new ArrayList<>();

  /** The messages that may be the note, the likeliest first. If it is sure, they are its parts. */
  record Notes(List<ThreadMessage> messages, boolean sure) {
    static final Notes NONE = new Notes(List.of(), true);

    static Notes of(ThreadMessage message) {
      return new Notes(List.of(message), true);
    }
  }

  /** {@code pointed} is the message that the reporter marked, if that gives a fact. */
  NoteFinder(
      Exchange answer, List<Remark> all, Subjects subjects, @Nullable ThreadMessage pointed) {
    this.answer = answer;
    this.subjects = subjects;
    this.pointed = pointed;

    for (Remark remark : all) {
      ThreadMessage message = remark.message();
      if (answer.start().isAfter(message)) {
        if (answer.prompt().stream().anyMatch(message::isAfter)) {
          earlier.add(remark);
        }
      } else if (isMarked(remark)
          || (!message.forEvalsync() && subjects.mayBeAbout(message, answer))) {
        boolean claimed = before(remark).anyMatch(own -> own.isClaim() && own.hasAuthorOf(remark));
        remarks.add(claimed ? remark.afterOwnClaim() : remark);
      }
    }
  }

  /** Drops a guess whose author gave way to somebody else's claim, and the message that says so. */
  private void dropConceded() {
    for (Remark concession : List.copyOf(remarks)) {
      boolean yields =
          concession.has(Cue.WITHDRAWAL)
              && concession.act() == Act.RETRACTION
              && concession.figures().isEmpty()
              && Words.topics(concession.claim()).size() < 2;
      Optional<Remark> lastClaim = before(concession).filter(Remark::isClaim).reduce((a, b) -> b);
      if (yields && lastClaim.filter(claim -> !claim.hasAuthorOf(concession)).isPresent()) {
        remarks.removeIf(
            own -> own.hasAuthorOf(concession) && !own.isAfter(concession) && !isMarked(own));
      }
    }
  }

  Notes find() {
    dropConceded();
    List<Remark> candidates = remarks.stream().filter(this::mayHoldNote).toList();
    Remark note =
        candidates.stream()
            .filter(this::convinces)
            .min(
                Comparator.comparing((Remark remark) -> !isMarked(remark))
                    .thenComparing(this::isByAsker))
            .orElse(null);
    if (note == null) {
      // A colleague who was quicker than the bot may have given the right answer.
      List<ThreadMessage> possible =
          messagesOf(candidates.stream(), earlier.stream().filter(this::convinces));
      return new Notes(possible, possible.isEmpty());
    }
    NoteRivals others = new NoteRivals(note, isMarked(note), answer, remarks, this::convinces);
    boolean isAboutIt =
        (isMarked(note) || subjects.isLikeliest(note.message(), answer))
            && !answersOtherQuestion(note);
    return isAboutIt && !others.hasRival() && !note.onlyLinks() && !note.repeats(answer)
        ? new Notes(others.parts(), true)
        : new Notes(messagesOf(Stream.of(note), candidates.stream()), false);
  }

  private static List<ThreadMessage> messagesOf(Stream<Remark> first, Stream<Remark> second) {
    return Stream.concat(first, second).map(Remark::message).distinct().toList();
  }

  /** Whether it would be rash to file a row without a note while this remark is in the thread. */
  private boolean mayHoldNote(Remark remark) {
    String gist = remark.gist();
    boolean detailed = Words.givesDetail(gist);
    boolean serious = Phrases.hasContent(gist) && !remark.has(Cue.EXCLAMATION);
    return switch (remark.act()) {
      case CLAIM, RETRACTION -> true;
      case DOUBT -> Phrases.hasContent(gist);
      // "We'll refund it to their card" may be a policy.
      case PLAN -> (detailed || (serious && remark.has(Cue.PRONOUN))) && !isByAsker(remark);
      case QUESTION -> (detailed || serious) && !isByAsker(remark);
      case CHATTER -> isByAsker(remark) ? detailed && !remark.has(Cue.THANKS) : detailed || serious;
    };
  }

  private boolean convinces(Remark remark) {
    return remark.isClaim()
        && signs(remark) >= ENOUGH_SIGNS
        && !isOnlyComment(remark)
        && (!isByAsker(remark) || askerKnows(remark));
  }

  /** Small talk shares words with the answer too, but gives no detail where the answer gave one. */
  private boolean isOnlyComment(Remark remark) {
    boolean lacksFigure =
        Phrases.asksForFigure(answer.question()) && !Words.numbers(answer.answer()).isEmpty();
    return !(isMarked(remark)
            || remark.isWordedAsCorrection()
            || Phrases.isSpecific(remark.claim()))
        && ((lacksFigure && remark.figures().isEmpty()) || remark.has(Cue.PERSONAL));
  }

  /** Counts the signs that a claim corrects the answer. Each shared topic is one. */
  private long signs(Remark remark) {
    String claim = remark.claim();
    long shared = answer.sharedTopics(claim);
    Stream<Boolean> signs =
        Stream.of(
            isMarked(remark),
            isTakenAsReply(remark),
            remark.isWordedAsCorrection() || remark.has(Cue.FINDING) || Cue.CHANGE.isIn(claim),
            Phrases.instructs(claim) || (isFull(claim) && (shared > 0 || Cue.ADVICE.isIn(claim))),
            Phrases.isSpecific(claim),
            Phrases.isSpecific(claim) && Cue.PRONOUN.isIn(claim),
            answer.isOnlyOtherFigure(claim)
                || (Phrases.asksForFigure(answer.question()) && !Words.numbers(claim).isEmpty()));
    return shared + signs.filter(Boolean::booleanValue).count();
  }

  /** Whoever had to ask mostly says how the answer affects them, and seldom what is true. */
  private boolean askerKnows(Remark remark) {
    String claim = remark.claim();
    boolean markedFirst =
        isMarked(remark) && before(remark).noneMatch(other -> other.isClaim() && !isByAsker(other));
    boolean figureForFigure =
        !Words.numbers(claim).isEmpty() && !Words.numbers(answer.answer()).isEmpty();
    boolean corrects =
        remark.isWordedAsCorrection()
            && (isMarked(remark)
                || Cue.PRONOUN.isIn(claim)
                || Phrases.instructs(claim)
                || figureForFigure
                || answer.sharedTopics(claim) > 1);
    boolean states =
        (corrects || remark.has(Cue.FINDING) || answer.isOnlyOtherFigure(claim))
            && (Phrases.isSpecific(claim) || Phrases.corrects(claim));
    return (markedFirst || states) && !remark.has(Cue.HEDGE);
  }

  /** Whether it was called for, is addressed to the asker, or is accepted by them next. */
  private boolean isTakenAsReply(Remark remark) {
    boolean calledFor =
        before(remark)
            .filter(other -> !other.hasAuthorOf(remark))
            .anyMatch(
                other ->
                    other.act() == Act.DOUBT
                        || other.message().addressees().stream().anyMatch(remark::isBy));
    boolean accepted =
        remarks.stream()
            .filter(next -> next.isAfter(remark) && !next.hasAuthorOf(remark))
            .limit(1)
            .anyMatch(
                next ->
                    isByAsker(next)
                        && !next.objects()
                        && (next.has(Cue.THANKS)
                            || !next.has(Cue.EXCLAMATION)
                            || Phrases.hasContent(next.gist())));
    return calledFor || accepted || remark.message().addressees().contains(answer.asker());
  }

  /** Whether it fits a question that a person asked since, better than it fits the answer. */
  private boolean answersOtherQuestion(Remark note) {
    return before(note)
        .filter(other -> other.act() == Act.QUESTION && !other.hasAuthorOf(note))
        .anyMatch(
            question ->
                Words.sharedTopics(note.claim(), question.gist())
                    > answer.sharedTopics(note.claim()));
  }

  private Stream<Remark> before(Remark remark) {
    return remarks.stream().filter(remark::isAfter);
  }

  private static boolean isFull(String text) {
    return Words.topics(text).size() >= FULL_STATEMENT;
  }

  private boolean isByAsker(Remark remark) {
    return remark.isBy(answer.asker());
  }

  private boolean isMarked(Remark remark) {
    return remark.message().equals(pointed);
  }
}
