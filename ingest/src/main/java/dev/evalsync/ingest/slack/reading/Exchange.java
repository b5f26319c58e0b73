package dev.evalsync.ingest.slack.reading;

import dev.evalsync.schemas.events.Incident.Turn;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a person said to a bot, and the bot's reply.
 *
 * @param prompt one person's messages; empty if the bot replied to nobody
 * @param replies the bot's messages, of which there is at least one
 * @param previous the exchange that this one continues
 * @param doubtful whether the bot may have been replying to something else
 */
record Exchange(
    List<ThreadMessage> prompt,
    List<ThreadMessage> replies,
    Kind kind,
    @Nullable Exchange previous,
    boolean doubtful) {
  /** What the bot was replying to. */
  enum Kind {
    QUESTION,
    /** A statement, which may add to the question or correct the previous answer. */
    STATEMENT,
    /** Doubt about the previous answer, or its correction. */
    DISPUTE,
    /** Nothing that asks for an answer: the reply is a pleasantry or a notice. */
    NOTHING
  }

  /** The reply's first message, whose id names the exchange. */
  ThreadMessage start() {
    return replies.get(0);
  }

  String ts() {
    return start().ts();
  }

  String asker() {
    return prompt.isEmpty() ? "" : prompt.get(0).author();
  }

  String question() {
    return textOf(prompt);
  }

  /** The question, with the earlier ones that it leans on. */
  String wholeQuestion() {
    String own = question();
    if (previous == null) {
      return own;
    }
    boolean leans =
        BotPhrases.onlyAsks(previous.answer())
            || Phrases.isFollowUp(own)
            || Phrases.mayReferBack(own)
            || kind != Kind.QUESTION;
    return leans ? own + "\n" + previous.wholeQuestion() : own;
  }

  /** How many topics a text shares with the question and the answer. */
  long sharedTopics(String text) {
    return Words.sharedTopics(text, wholeQuestion() + "\n" + answer());
  }

  /** "30 days" after "90 days": a figure, and no word that the answer lacks. */
  boolean isOnlyOtherFigure(String text) {
    return Words.hasFigure(text)
        && Words.hasFigure(answer())
        && Words.topics(answer()).containsAll(Words.topics(text.replaceAll("\\d", "")));
  }

  String answer() {
    return textOf(replies);
  }

  /** The exchanges that led to this one, oldest first. */
  List<Exchange> history() {
    List<Exchange> history = new ArrayList<>();
    for (Exchange earlier = previous; earlier != null; earlier = earlier.previous) {
      history.add(0, earlier);
    }
    return history;
  }

  /** The first of these exchanges that continues this one. */
  Optional<Exchange> nextIn(List<Exchange> all) {
    return all.stream()
        .filter(later -> later.previous != null && later.previous.ts().equals(ts()))
        .findFirst();
  }

  List<Turn> earlierTurns() {
    return history().stream()
        .flatMap(
            earlier ->
                Stream.of(
                    new Turn("user", earlier.question()), new Turn("assistant", earlier.answer())))
        .filter(turn -> !turn.content().isBlank())
        .toList();
  }

  /** Whether the asker showed the bot a file, in this exchange or one that led to it. */
  boolean hasFile() {
    return Stream.concat(history().stream(), Stream.of(this))
        .flatMap(exchange -> exchange.prompt.stream())
        .anyMatch(ThreadMessage::hasFile);
  }

  Exchange continuedBy(ThreadMessage reply) {
    return new Exchange(
        prompt,
        Stream.concat(replies.stream(), Stream.of(reply)).toList(),
        kind,
        previous,
        doubtful);
  }

  static String textOf(List<ThreadMessage> messages) {
    return messages.stream().map(ThreadMessage::text).collect(Collectors.joining("\n")).strip();
  }
}
