package dev.evalsync.ingest.slack.reading;

import dev.evalsync.ingest.slack.reading.Remark.Act;
import java.util.List;

/**
 * The turns of a conversation that leave a note in doubt, however likely its wording makes it.
 *
 * @param parts the remarks that would be the note, of which there is at least one
 */
record NoteDoubts(Discussion discussion, List<Remark> parts) {
  boolean any() {
    return parts.stream().allMatch(Remark::onlyLinks)
        || parts.stream().allMatch(this::onlyEchoes)
        || followsOwnClaim(first())
        || first().repeats(discussion.answer())
        || parts.stream().anyMatch(this::needsPrevious)
        || (parts.size() > 1 && parts.stream().anyMatch(this::mayBeLeadIn))
        || parts.stream().skip(1).anyMatch(this::mayContradict)
        || discussion.following(first()).stream().anyMatch(this::undoes);
  }

  /** What its author stated just before may be the other half. */
  private boolean followsOwnClaim(Remark part) {
    return discussion
        .previous(part)
        .filter(other -> other.hasAuthorOf(part) && !isByAsker(other) && other.isClaim())
        .isPresent();
  }

  /** "90 days is wrong" gives the answer's own figure, and nothing in its place. */
  private boolean onlyEchoes(Remark part) {
    return !part.figures().isEmpty()
        && Words.topics(discussion.answer().answer()).containsAll(Words.topics(part.gist()));
  }

  /**
   * A reply to somebody's question or guess may mean nothing without it. The asker's "is that
   * right?" only calls for the correction.
   */
  private boolean needsPrevious(Remark part) {
    boolean replies = discussion.repliesToQuestion(part);
    if (!part.equals(first())) {
      return replies;
    }
    return discussion
        .previous(part)
        .filter(other -> !other.hasAuthorOf(part) && !isByAsker(other))
        .filter(other -> replies || (part.has(Cue.AGREEMENT) && Phrases.hasContent(other.gist())))
        .isPresent();
  }

  /**
   * A question, or an opening with nothing specific or on the subject, may only lead up to the
   * note.
   */
  private boolean mayBeLeadIn(Remark part) {
    boolean vague =
        !Words.givesDetail(part.gist())
            && !Phrases.corrects(part.gist())
            && !part.has(Cue.PRONOUN)
            && discussion.answer().sharedTopics(part.gist()) == 0;
    return part.act() == Act.QUESTION || (vague && part.equals(first()));
  }

  /**
   * An author may check and find otherwise. A second person may disagree, unless both are
   * colleagues and the second begins like "and…" or "+1".
   */
  private boolean mayContradict(Remark part) {
    if (part.hasAuthorOf(first())) {
      return part.has(Cue.FINDING);
    }
    return isByAsker(part)
        || isByAsker(first())
        || !(part.has(Cue.ADDITION) || part.has(Cue.AGREEMENT));
  }

  /** "Scratch that", "are you sure?", "but it's ten", or the asker's "that didn't work either". */
  private boolean undoes(Remark later) {
    if (later.act() == Act.RETRACTION || later.has(Cue.DEFENCE_OF_BOT)) {
      return true;
    }
    boolean objects =
        isByAsker(later)
            ? later.has(Cue.FAILURE)
            : later.has(Cue.OBJECTION) && !first().figures().containsAll(later.figures());
    return !later.hasAuthorOf(first()) && (objects || (later.act() == Act.DOUBT && later.doubts()));
  }

  private Remark first() {
    return parts.get(0);
  }

  private boolean isByAsker(Remark remark) {
    return remark.isBy(discussion.answer().asker());
  }
}
