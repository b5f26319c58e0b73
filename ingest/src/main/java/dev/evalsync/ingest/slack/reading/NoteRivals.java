package dev.evalsync.ingest.slack.reading;

import dev.evalsync.ingest.slack.reading.Remark.Act;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Sorts the remarks around a note into its parts, its rivals and asides. The rule depends on who
 * wrote the remark: the note's author, the asker, or another colleague.
 *
 * @param marked whether the reporter marked the note
 * @param convincing whether a remark could be the note by itself
 */
record NoteRivals(
    Remark note,
    boolean marked,
    Exchange answer,
    List<Remark> remarks,
    Predicate<Remark> convincing) {
  private enum Relation {
    PART,
    RIVAL,
    ASIDE
  }

  boolean hasRival() {
    return remarks.stream().anyMatch(other -> relation(other) == Relation.RIVAL);
  }

  /** The note and the messages that continue it, in order. */
  List<ThreadMessage> parts() {
    return remarks.stream()
        .filter(other -> relation(other) == Relation.PART)
        .map(Remark::message)
        .toList();
  }

  private Relation relation(Remark other) {
    if (other.equals(note) || confirms(other)) {
      return Relation.PART;
    }
    if (isSmallTalk(other)) {
      return Relation.ASIDE;
    }
    if (other.hasAuthorOf(note)) {
      return ofAuthor(other);
    }
    return other.isBy(answer.asker()) ? rivalIf(askerDisagrees(other)) : ofColleague(other);
  }

  /** "Yes, 4%" after "I thought it was 4%?" would seem to agree with the bot if it stood alone. */
  private boolean confirms(Remark other) {
    return note.has(Cue.AGREEMENT)
        && note.isAfter(other)
        && !other.hasAuthorOf(note)
        && upToNote(other).findAny().isEmpty()
        && (other.act() == Act.DOUBT || other.act() == Act.QUESTION)
        && !other.figures().isEmpty()
        && note.figures().containsAll(other.figures())
        && Words.sharedTopics(note.claim(), answer.question()) == 0;
  }

  /** Good wishes or a private matter, with nothing that could bear on a plain correction. */
  private boolean isSmallTalk(Remark other) {
    boolean mayBear =
        isOnSubject(other)
            || !other.figures().isEmpty()
            || other.objects()
            || other.act() == Act.RETRACTION
            || Stream.of(
                    Cue.PRONOUN, Cue.LIMITATION, Cue.ADDITION, Cue.CHANGE, Cue.FAILURE, Cue.FINDING)
                .anyMatch(other::has);
    return other.has(Cue.ENDORSEMENT)
        || (!mayBear
            && note.corrects(answer)
            && (other.has(Cue.COURTESY) || other.has(Cue.PERSONAL)));
  }

  private static Relation rivalIf(boolean competes) {
    return competes ? Relation.RIVAL : Relation.ASIDE;
  }

  /** The author often spreads one correction over several messages, and may take it back. */
  private Relation ofAuthor(Remark other) {
    boolean later = other.isAfter(note);
    if (other.act() == Act.RETRACTION) {
      return Relation.RIVAL;
    }
    Set<String> addressees = other.message().addressees();
    boolean toThirdParty =
        later
            && !addressees.isEmpty()
            && !addressees.contains(answer.asker())
            && !hasOtherFigure(other);
    if (toThirdParty || repliesToLaterQuestion(other)) {
      return rivalIf(other.has(Cue.LIMITATION));
    }
    if (later
        && ((other.has(Cue.HEDGE) && !other.has(Cue.ABOUT_THE_BOT))
            || (hasOtherFigure(other)
                && (!other.isClaim() || answer.isOnlyOtherFigure(other.claim()))))) {
      return Relation.RIVAL;
    }
    if (!other.isClaim()) {
      return Relation.ASIDE;
    }
    if (!later
        && !convincing.test(other)
        && !isOnSubject(other)
        && !Phrases.negates(other.claim())) {
      // It only leads up to the note, as "lol that's ancient" does.
      return Relation.ASIDE;
    }
    boolean specific = Phrases.isSpecific(other.claim());
    if (other.isBy(answer.asker()) && !convincing.test(other)) {
      return rivalIf(later && (specific || isOnSubject(other)));
    }
    boolean adjacent = upToNote(other).allMatch(note::hasAuthorOf);
    boolean continues =
        isOnSubject(other)
            || other.has(Cue.ADDITION)
            || ((adjacent || specific) && other.has(Cue.PRONOUN));
    // Small talk that follows a correction often shares a word with it.
    boolean adds =
        specific
            || Words.topics(other.claim()).size() > NoteFinder.FULL_STATEMENT
            || other.has(Cue.LIMITATION)
            || other.has(Cue.PRONOUN)
            || other.has(Cue.ADVICE)
            || convincing.test(other)
            || (other.has(Cue.ADDITION) && isOnSubject(other));
    return continues && (adjacent || specific) && adds && !other.has(Cue.PERSONAL)
        ? Relation.PART
        : rivalIf(continues || adjacent || !other.figures().isEmpty());
  }

  /** After a colleague has spoken, the asker is acknowledging it unless they plainly object. */
  private boolean askerDisagrees(Remark other) {
    boolean convinces = convincing.test(other);
    if (!other.isAfter(note)) {
      boolean confirmed = !other.figures().isEmpty() && note.figures().containsAll(other.figures());
      return convinces && !marked && !confirmed;
    }
    Set<String> addressees = other.message().addressees();
    boolean toAuthor =
        (addressees.isEmpty() || addressees.stream().anyMatch(note::isBy))
            && !repliesToLaterQuestion(other);
    boolean acknowledges =
        other.has(Cue.THANKS)
            || other.has(Cue.ACKNOWLEDGEMENT)
            || other.act() == Act.PLAN
            || other.act() == Act.QUESTION;
    boolean reportsOtherwise =
        (other.isClaim() || other.has(Cue.FINDING))
            && Words.givesDetail(other.gist())
            && newTopics(other.gist()) > 0;
    return (toAuthor && (other.doubts() || (reportsOtherwise && !acknowledges)))
        || other.has(Cue.FAILURE)
        || (hasOtherFigure(other) ? convinces || other.objects() : convinces && other.objects());
  }

  /** Another colleague's claim competes with the note, unless it seconds or repeats it. */
  private Relation ofColleague(Remark other) {
    if (!other.isAfter(note)) {
      boolean same =
          !note.figures().isEmpty() && note.figures().equals(other.figures()) && !note.objects();
      boolean outweighsMark = convincing.test(other) && !note.corrects(answer);
      return rivalIf(marked ? outweighsMark : hasOtherFigure(other) || (other.isClaim() && !same));
    }
    if (other.act() == Act.RETRACTION || (other.act() != Act.PLAN && other.objects())) {
      return Relation.RIVAL;
    }
    if (repliesToLaterQuestion(other)) {
      return rivalIf(
          other.has(Cue.LIMITATION) || (hasOtherFigure(other) && other.has(Cue.PRONOUN)));
    }
    if (other.isClaim()
        && other.has(Cue.CONTINUATION)
        && isOnSubject(other)
        && !other.has(Cue.LIMITATION)) {
      return Relation.PART;
    }
    if (seconds(other)) {
      // Agreement that goes on to say more may hold the other half of the correction.
      return other.isClaim() && other.has(Cue.ADDITION)
          ? Relation.PART
          : rivalIf(newTopics(other.claim()) > 2);
    }
    // "I needed one for Figma" may be a counterexample.
    boolean example =
        other.act() == Act.CHATTER
            && other.gist().startsWith("I ")
            && Words.givesDetail(other.gist());
    return rivalIf(hasOtherFigure(other) || (other.isClaim() ? !isPassingComment(other) : example));
  }

  /** "+1, and…", "yes, 30 days", or the note over again. */
  private boolean seconds(Remark other) {
    boolean sameFigures = !note.figures().isEmpty() && other.figures().containsAll(note.figures());
    boolean sameWords =
        other.isClaim() && Words.topics(note.claim()).containsAll(Words.topics(other.claim()));
    boolean supports =
        other.has(Cue.ADDITION) || sameFigures || (other.figures().isEmpty() && isOnSubject(other));
    return (sameWords || (other.has(Cue.AGREEMENT) && supports)) && !other.has(Cue.LIMITATION);
  }

  /**
   * A claim with no detail and no word of the subject seldom disputes a figure or a marked note.
   */
  private boolean isPassingComment(Remark other) {
    boolean vague =
        !(isOnSubject(other) || Phrases.isSpecific(other.claim()) || other.has(Cue.CHANGE))
            && other.figures().isEmpty();
    return vague
        && (marked
            || other.has(Cue.THANKS)
            || (!note.figures().isEmpty() && !other.has(Cue.PRONOUN)));
  }

  /** How many of the text's topics neither the note nor the question has. */
  private long newTopics(String text) {
    return Words.topics(text).size()
        - Words.sharedTopics(text, note.gist() + "\n" + answer.question());
  }

  private boolean isOnSubject(Remark other) {
    return answer.sharedTopics(other.claim()) + Words.sharedTopics(other.claim(), note.claim()) > 0;
  }

  /** Whether the note has a figure, and the other remark brings up a new one. */
  private boolean hasOtherFigure(Remark other) {
    Set<String> known =
        Words.numbers(
            String.join(
                "\n", note.gist(), answer.question(), other.isClaim() ? "" : answer.answer()));
    return other.act() != Act.PLAN
        && !note.figures().isEmpty()
        && !known.containsAll(other.figures());
  }

  private boolean repliesToLaterQuestion(Remark other) {
    return other.isAfter(note)
        && upToNote(other)
            .anyMatch(
                remark ->
                    remark.act() == Act.QUESTION
                        && Phrases.hasContent(remark.gist())
                        && !remark.hasAuthorOf(other));
  }

  /** The remarks between this one and the note. */
  private Stream<Remark> upToNote(Remark other) {
    return remarks.stream()
        .filter(
            remark ->
                (remark.isAfter(note) && other.isAfter(remark))
                    || (remark.isAfter(other) && note.isAfter(remark)));
  }
}
