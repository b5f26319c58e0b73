package dev.evalsync.ingest.slack.reading;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What people said about one answer.
 *
 * @param remarks in the order of the thread
 */
record Discussion(Exchange answer, List<Remark> remarks) {
  /** The remarks that follow the answer. {@code marked} belongs to them whatever it is about. */
  static Discussion after(
      Exchange answer, List<Remark> all, Subjects subjects, @Nullable ThreadMessage marked) {
    List<Remark> remarks = new ArrayList<>();
    for (Remark remark : all) {
      ThreadMessage message = remark.message();
      boolean relevant =
          message.equals(marked)
              || (!message.forEvalsync()
                  && !isNoise(remark, answer)
                  && subjects.mayBeAbout(message, answer));
      if (relevant && !answer.start().isAfter(message)) {
        boolean claimed =
            remarks.stream().anyMatch(own -> own.isClaim() && own.hasAuthorOf(remark));
        remarks.add(claimed ? remark.afterOwnClaim() : remark);
      }
    }
    return new Discussion(answer, remarks);
  }

  /**
   * What colleagues said near the answer that is not taken to be about it, because they were
   * quicker than the bot or seem to mean an earlier answer.
   */
  static Discussion beside(Exchange answer, List<Remark> all, Subjects subjects) {
    return new Discussion(
        answer,
        all.stream()
            .filter(
                remark ->
                    answer.prompt().stream().anyMatch(remark.message()::isAfter)
                        && subjects.precedesNextAnswer(remark.message(), answer)
                        && !subjects.mayBeAbout(remark.message(), answer)
                        && !remark.isBy(answer.asker()))
            .toList());
  }

  /** "+1" or a link to the trace. Only the asker's chatter shows how a correction was taken. */
  private static boolean isNoise(Remark remark, Exchange answer) {
    String text = remark.newTo(answer);
    boolean linksTrace = TraceLinks.in(remark.message().text()).isPresent();
    return !remark.isBy(answer.asker())
        && !Phrases.hasContent(text)
        && (linksTrace || Words.isChatter(text));
  }

  /** The discussion as if it began with this remark. */
  Discussion from(Remark remark) {
    return new Discussion(answer, remarks.subList(remarks.indexOf(remark), remarks.size()));
  }

  List<Remark> before(Remark remark) {
    return remarks.subList(0, remarks.indexOf(remark));
  }

  Optional<Remark> previous(Remark remark) {
    return before(remark).stream().reduce((a, b) -> b);
  }

  /** Whether it comes straight after somebody else's question. */
  boolean repliesToQuestion(Remark remark) {
    return previous(remark)
        .filter(other -> other.act() == Remark.Act.QUESTION && !other.hasAuthorOf(remark))
        .filter(question -> Phrases.hasContent(question.gist()))
        .isPresent();
  }

  List<Remark> following(Remark remark) {
    return remarks.subList(remarks.indexOf(remark) + 1, remarks.size());
  }
}
