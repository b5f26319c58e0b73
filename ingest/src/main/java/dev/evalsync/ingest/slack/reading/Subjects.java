package dev.evalsync.ingest.slack.reading;

import dev.evalsync.schemas.Texts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds which of a thread's answers a person's message is about. */
final class Subjects {
  /** Two texts that share this many topics are about the same thing. */
  private static final int ENOUGH_TOPICS = 2;

  /** "The proxy bit is fine" names an answer that the message is not about. */
  private static final Pattern APPROVAL =
      Words.any("(?:\\w+ ){1,3}(?:is|was) (?:right|fine|correct)\\b");

  private final List<Exchange> answers;
  private final List<Remark> remarks;

  Subjects(List<Exchange> answers, List<Remark> remarks) {
    this.answers = answers;
    this.remarks = remarks;
  }

  /** The answers before a message that it may be about, the likeliest first. */
  List<Exchange> of(ThreadMessage remark) {
    List<Exchange> before =
        new ArrayList<>(answers.stream().filter(answer -> remark.isAfter(answer.start())).toList());
    Collections.reverse(before);
    if (before.size() < 2) {
      return before;
    }
    Exchange nearest = before.get(0);
    String text = remark.text();
    String withQuotes =
        APPROVAL
            .matcher(Texts.shorten(text, Words.READ_CHARS))
            .replaceAll("")
            .replaceAll("(?m)^>", "");
    Map<String, Long> shared =
        before.stream()
            .collect(Collectors.toMap(Exchange::ts, answer -> answer.sharedTopics(withQuotes)));
    List<Exchange> related =
        before.stream().filter(answer -> shared.getOrDefault(answer.ts(), 0L) > 0).toList();
    if (related.size() == 1
        && related.get(0).sharedTopics(withQuotes) >= ENOUGH_TOPICS
        && related.get(0).kind() == Exchange.Kind.QUESTION
        && !Phrases.namesEarlierAnswer(text)
        && !hasRivalBot(related.get(0), before)) {
      return related;
    }
    // An exchange's own words count twice, and those of the questions that it leans on once.
    before.forEach(
        answer ->
            shared.merge(
                answer.ts(),
                Words.sharedTopics(withQuotes, answer.question() + "\n" + answer.answer()),
                Long::sum));
    ToLongFunction<Exchange> score = answer -> shared.getOrDefault(answer.ts(), 0L);
    Predicate<Exchange> isRival =
        other -> {
          long lead = score.applyAsLong(other) - score.applyAsLong(nearest);
          if (lead > 0
              || (lead == 0
                  && Words.hasFigure(text)
                  && Words.hasFigure(other.answer())
                  && !Words.hasFigure(nearest.answer()))
              || followsStatement(nearest, other)
              || Phrases.namesEarlierAnswer(text)
              || hasRivalBot(nearest, List.of(other))) {
            return true;
          }
          // Without a word to go by, "that is wrong" means the answer to the last question, as does
          // a remark after a follow-up, or after an answer that already has its correction.
          boolean meansNearest =
              Phrases.disputes(text)
                  || continues(nearest, other)
                  || isCorrectedBefore(other, nearest);
          return lead == 0 && !(meansNearest && nearest.kind() == Exchange.Kind.QUESTION);
        };
    return Stream.concat(Stream.of(nearest), before.stream().skip(1).filter(isRival))
        .sorted(Comparator.comparingLong(score).reversed())
        .toList();
  }

  /**
   * A bot's reply to a mere statement may be small talk, which leaves the answer before it in
   * question.
   */
  private static boolean followsStatement(Exchange nearest, Exchange other) {
    Exchange previous = nearest.previous();
    return nearest.kind() == Exchange.Kind.STATEMENT
        && !Phrases.rephrases(nearest.question())
        && previous != null
        && previous.ts().equals(other.ts());
  }

  /** Whether another bot replied to the same message. */
  private static boolean hasRivalBot(Exchange answer, List<Exchange> others) {
    return others.stream()
        .anyMatch(
            other ->
                !other.ts().equals(answer.ts())
                    && !Collections.disjoint(other.prompt(), answer.prompt()));
  }

  private static boolean continues(Exchange later, Exchange earlier) {
    return later.history().stream().anyMatch(turn -> turn.ts().equals(earlier.ts()))
        && Phrases.isFollowUp(later.question());
  }

  private boolean isCorrectedBefore(Exchange answer, Exchange next) {
    return remarks.stream()
        .anyMatch(
            remark ->
                remark.message().isAfter(answer.start())
                    && next.start().isAfter(remark.message())
                    && remark.corrects(answer));
  }

  /** Whether the message comes after the answer and may be about it. */
  boolean mayBeAbout(ThreadMessage message, Exchange answer) {
    if (answers.contains(answer)) {
      return of(message).contains(answer);
    }
    return message.isAfter(answer.start()) && precedesNextAnswer(message, answer);
  }

  boolean precedesNextAnswer(ThreadMessage message, Exchange answer) {
    return answers.stream()
        .noneMatch(next -> next.start().isAfter(answer.start()) && message.isAfter(next.start()));
  }

  /** Whether no other answer is a likelier subject of the message. */
  boolean isLikeliest(ThreadMessage message, Exchange answer) {
    return !answers.contains(answer) || of(message).indexOf(answer) == 0;
  }
}
