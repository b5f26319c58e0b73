package dev.evalsync.ingest.slack.reading;

import dev.evalsync.ingest.slack.reading.Exchange.Kind;
import dev.evalsync.ingest.slack.reading.SlackThread.Located;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the bad answer from the message that a person pointed at: an answer, a question or a
 * remark.
 *
 * @param labelled the messages whose labels count
 * @param answers those of the exchanges that answer a question
 */
record AnswerLocator(
    List<ThreadMessage> messages,
    List<ThreadMessage> labelled,
    List<Exchange> exchanges,
    List<Exchange> answers,
    List<Remark> remarks,
    Subjects subjects) {
  /** {@code pointed} is null if the thread does not have that message. */
  Located locate(@Nullable ThreadMessage pointed) {
    if (pointed != null
        && pointed.sender() == ThreadMessage.Sender.BOT
        && answers.isEmpty()
        && pointed.equals(messages.get(0))
        && !labelled.contains(pointed)
        && !Phrases.isQuestion(pointed.text())) {
      // A bot that answers in the channel leaves its question outside the thread.
      return Located.at(pointed.ts());
    }
    if (pointed == null || pointed.equals(messages.get(0))) {
      return among(answers);
    }
    for (Exchange exchange : exchanges) {
      if (exchange.kind() != Kind.NOTHING && exchange.replies().contains(pointed)) {
        return atReply(exchange);
      }
    }
    List<Exchange> prompted =
        exchanges.stream()
            .filter(
                exchange -> exchange.kind() == Kind.QUESTION && exchange.prompt().contains(pointed))
            .map(this::answerTo)
            .toList();
    if (!prompted.isEmpty()) {
      return among(prompted);
    }
    List<Exchange> before =
        answers.stream().filter(answer -> pointed.isAfter(answer.start())).toList();
    if (pointed.fromBot()
        && (BotPhrases.listsSources(pointed.text()) || BotPhrases.isFooter(pointed.text()))) {
      // These belong to the answer that their bot gave last.
      Optional<Exchange> above =
          exchanges.stream()
              .filter(
                  exchange ->
                      exchange.kind() != Kind.NOTHING
                          && pointed.isAfter(exchange.start())
                          && exchange.start().author().equals(pointed.author()))
              .reduce((a, b) -> b);
      if (above.isPresent()) {
        return atReply(above.get());
      }
    }
    if (pointed.fromBot()) {
      boolean pleasantry = BotPhrases.isPleasantry(pointed.text());
      // A notice that somebody marks may be the bad answer after all.
      Stream<Exchange> itself =
          exchanges.stream()
              .filter(
                  exchange ->
                      exchange.replies().contains(pointed)
                          && (!exchange.prompt().isEmpty() || pleasantry));
      boolean polite =
          (pleasantry && Words.topics(pointed.text()).size() < 3)
              || BotPhrases.isNotice(pointed.text());
      return among(Stream.concat(answers.stream(), polite ? Stream.empty() : itself).toList());
    }
    if (before.isEmpty()) {
      return among(answers);
    }

    return atRemark(pointed, before);
  }

  /** The exchange that holds the answer, after any questions that the bot asked back. */
  private Exchange answerTo(Exchange exchange) {
    return answers.contains(exchange)
        ? exchange
        : exchange.nextIn(exchanges).map(this::answerTo).orElse(exchange);
  }

  /** A reply to a correction may be the right answer, so marking it leaves two readings. */
  private Located atReply(Exchange exchange) {
    boolean challengeOnly = !Phrases.hasContent(exchange.question());
    boolean correctedLater =
        remarks.stream()
            .anyMatch(
                later ->
                    later.message().isAfter(exchange.start())
                        && (later.corrects(exchange) || Phrases.isSpecific(later.claim()))
                        && !later.repeats(exchange));
    boolean insists =
        exchange.previous() != null
            && !BotPhrases.concedes(exchange.answer())
            && Words.numbers(exchange.previous().answer())
                .containsAll(Words.numbers(exchange.answer()));
    boolean sure =
        switch (exchange.kind()) {
          case QUESTION, NOTHING -> true;
          case STATEMENT -> correctedLater || Phrases.rephrases(exchange.question());
          case DISPUTE -> challengeOnly && (correctedLater || insists);
        };
    return among(
        sure
            ? List.of(exchange)
            : Stream.concat(Stream.ofNullable(exchange.previous()), Stream.of(exchange)).toList());
  }

  private Located atRemark(ThreadMessage pointed, List<Exchange> before) {
    ThreadMessage remark = pointed;
    if (before.size() > 1
        && !informs(pointed)
        && !labelled.contains(pointed)
        && !Phrases.disputes(pointed.text())) {
      // "File this" says nothing of its subject, but a correction just before it does.
      Exchange nearest = before.get(before.size() - 1);
      remark =
          messages.stream()
              .filter(
                  message ->
                      pointed.isAfter(message)
                          && message.isAfter(nearest.start())
                          && informs(message))
              .reduce((a, b) -> b)
              .orElse(null);
      if (remark == null) {
        return among(before);
      }
    }
    List<Exchange> meant = new ArrayList<>(subjects.of(remark));
    boolean repeats = Remark.of(remark).repeats(meant.get(0));
    for (Exchange other : exchanges) {
      boolean answersIt = other.kind() == Kind.STATEMENT && other.prompt().contains(remark);
      // A bot that gave way to a challenge may have turned a right answer into a wrong one.
      boolean gaveWay =
          other.kind() == Kind.DISPUTE
              && remark.isAfter(other.start())
              && (Phrases.namesEarlierAnswer(remark.text()) || repeats);
      if (answersIt || gaveWay) {
        meant.add(other);
      }
    }
    if (repeats) {
      meant.addAll(before);
    }
    return among(meant);
  }

  private boolean informs(ThreadMessage message) {
    return remarks.stream()
        .anyMatch(remark -> remark.message().equals(message) && remark.informs());
  }

  private Located among(List<Exchange> candidates) {
    if (candidates.isEmpty()) {
      List<String> unlikely =
          exchanges.stream()
              .filter(
                  exchange ->
                      !exchange.prompt().isEmpty() && !Phrases.isComplaint(exchange.question()))
              .map(Exchange::ts)
              .toList();
      return new Located(unlikely, unlikely.isEmpty());
    }
    List<String> ids = candidates.stream().map(Exchange::ts).distinct().toList();
    return new Located(ids, ids.size() == 1);
  }
}
