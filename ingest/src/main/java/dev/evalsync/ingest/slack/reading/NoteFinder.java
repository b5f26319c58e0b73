package dev.evalsync.ingest.slack.reading;

import dev.evalsync.ingest.slack.reading.Remark.Act;
import dev.evalsync.ingest.slack.reading.RemarkModel.LogOdds;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the note among the remarks on one answer. The note is all remarks that probably say what
 * is true. It is sure only if that choice is probably right for every remark, and nobody contests
 * any of it.
 */
final class NoteFinder {
  /** With this bound, about a quarter of untidy threads become drafts. */
  private static final double SURE = 0.78;

  /** A correction that reads like small talk is the commonest mistake, so "none" needs more. */
  private static final double SURE_OF_NONE = 0.97;

  private static final double LIKELY = 0.5;

  /** A draft offers the remarks that have at least this chance. */
  private static final double POSSIBLE = 0.02;

  /** A draft also offers all remarks above this chance as one note. */
  private static final double POSSIBLE_PART = 0.15;

  /**
   * The weight of the reporter's mark, and of "it should say…". Each is nearly proof by itself,
   * however unusual the remark's other words are.
   */
  private static final LogOdds STRONG_SIGN = new LogOdds(5, 0);

  private final Exchange answer;
  private final List<Remark> all;
  private final Subjects subjects;
  private final @Nullable ThreadMessage marked;

  /**
   * The readings of the note, the likeliest first. Each is a list of its parts. If it is sure,
   * there is at most one.
   */
  record Notes(List<List<ThreadMessage>> readings, boolean sure) {
    static final Notes NONE = new Notes(List.of(), true);

    static Notes of(List<ThreadMessage> parts) {
      return new Notes(List.of(parts), true);
    }

    List<ThreadMessage> likeliest() {
      return readings.isEmpty() ? List.of() : readings.get(0);
    }
  }

  /** A remark with its two chances, as {@link LogOdds} describes them. */
  private record Weighed(Remark remark, double states, double contests) {
    boolean isContest() {
      return contests > LIKELY;
    }

    double confidence() {
      return Math.max(states, 1 - states) * (1 - contests);
    }

    double relevance() {
      return Math.max(states, contests);
    }
  }

  /** {@code marked} is the message that the reporter marked, if that gives a fact. */
  NoteFinder(Exchange answer, List<Remark> all, Subjects subjects, @Nullable ThreadMessage marked) {
    this.answer = answer;
    this.all = all;
    this.subjects = subjects;
    this.marked = marked;
  }

  Notes find() {
    return findIn(Discussion.after(answer, all, subjects, marked));
  }

  private Notes findIn(Discussion discussion) {
    List<Weighed> remarks = weigh(discussion);
    for (Weighed one : remarks) {
      if (isMarked(one.remark()) && one.isContest()) {
        // The reporter has chosen this side of a disagreement.
        return findIn(discussion.from(one.remark()));
      }
    }
    List<Remark> parts = stating(remarks, LIKELY);
    double confidence =
        remarks.stream().mapToDouble(Weighed::confidence).reduce(1, (a, b) -> a * b);
    if (parts.isEmpty()) {
      // Without a note, any statement nearby is worth a question.
      List<Weighed> nearby = weigh(Discussion.beside(answer, all, subjects));
      return confidence >= SURE_OF_NONE && stating(nearby, LIKELY).isEmpty()
          ? Notes.NONE
          : choices(Stream.concat(remarks.stream(), nearby.stream()).toList(), List.of());
    }
    if (confidence >= SURE
        && parts.stream().allMatch(this::isAboutTheAnswer)
        && !new NoteDoubts(discussion, parts).any()) {
      return Notes.of(messagesOf(parts));
    }
    boolean contested = remarks.stream().anyMatch(Weighed::isContest);
    return choices(
        remarks, contested ? List.of() : List.of(parts, stating(remarks, POSSIBLE_PART)));
  }

  /** These readings, and then each remark that may be the note by itself. */
  private static Notes choices(List<Weighed> remarks, List<List<Remark>> joined) {
    Stream<List<Remark>> singles =
        remarks.stream()
            .filter(one -> one.relevance() >= POSSIBLE)
            .sorted(Comparator.comparingDouble(Weighed::relevance).reversed())
            .map(one -> List.of(one.remark()));
    List<List<ThreadMessage>> readings =
        Stream.concat(joined.stream(), singles).distinct().map(NoteFinder::messagesOf).toList();
    return new Notes(readings, readings.isEmpty());
  }

  private static List<Remark> stating(List<Weighed> remarks, double chance) {
    return remarks.stream().filter(one -> one.states() > chance).map(Weighed::remark).toList();
  }

  private static List<ThreadMessage> messagesOf(List<Remark> remarks) {
    return remarks.stream().map(Remark::message).toList();
  }

  private List<Weighed> weigh(Discussion discussion) {
    List<Weighed> weighed = new ArrayList<>();
    // A remark can contest only what somebody has stated.
    double stated = 0;
    for (Remark remark : discussion.remarks()) {
      LogOdds odds =
          RemarkModel.score(RemarkFeatures.of(discussion, remark))
              .plus(isMarked(remark) ? STRONG_SIGN : LogOdds.EVEN)
              .plus(Phrases.instructs(remark.claim()) ? STRONG_SIGN : LogOdds.EVEN);
      // "That's wrong" says nothing of what is right.
      boolean onlyDoubts = remark.act() == Act.DOUBT && !Phrases.hasContent(remark.newTo(answer));
      // The row asks the first question, so a reply to a later one matters only as an exception.
      boolean movesOn =
          stated > LIKELY
              && discussion.repliesToQuestion(remark)
              && !(isMarked(remark) || remark.has(Cue.ADDITION) || remark.has(Cue.OBJECTION));
      double states = onlyDoubts || movesOn ? 0 : RemarkModel.probability(odds.states());
      weighed.add(new Weighed(remark, states, stated * RemarkModel.probability(odds.contests())));
      stated = Math.max(stated, states);
    }
    return weighed;
  }

  private boolean isAboutTheAnswer(Remark part) {
    return isMarked(part) || subjects.isLikeliest(part.message(), answer);
  }

  private boolean isMarked(Remark remark) {
    return remark.message().equals(marked);
  }
}
