package dev.evalsync.ingest.slack.reading;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds which answer a person's message is about, and which message corrects an answer. */
final class Corrections {
  /** Two texts that share this many topics are about the same thing. */
  private static final int ENOUGH_TOPICS = 2;

  private final List<Exchange> answers;
  private final List<ThreadMessage> remarks;
  private final List<ThreadMessage> withdrawals;

  /** The messages that may be the note, the likeliest first. If it is sure, they are its parts. */
  record Notes(List<ThreadMessage> messages, boolean sure) {
    static final Notes NONE = new Notes(List.of(), true);

    static Notes of(ThreadMessage message) {
      return new Notes(List.of(message), true);
    }
  }

  /** {@code remarks} are people's messages, other than labels and questions that a bot answered. */
  Corrections(List<Exchange> answers, List<ThreadMessage> remarks) {
    this.answers = answers;
    this.withdrawals = remarks.stream().filter(remark -> Phrases.withdraws(remark.text())).toList();
    this.remarks = remarks.stream().filter(remark -> Phrases.hasContent(gistOf(remark))).toList();
  }

  /** A message's text as a note. */
  static String textOf(ThreadMessage message) {
    return TraceLinks.withoutLinks(
        message.forEvalsync() ? Phrases.withoutLead(message.text()) : message.text());
  }

  private static String gistOf(ThreadMessage message) {
    return Phrases.withoutTalkOfFault(textOf(message));
  }

  /** The answers before a message that it may be about, the likeliest first. */
  List<Exchange> subjectsOf(ThreadMessage remark) {
    List<Exchange> before =
        new ArrayList<>(answers.stream().filter(answer -> remark.isAfter(answer.start())).toList());
    Collections.reverse(before);
    if (before.size() < 2) {
      return before;
    }
    Exchange nearest = before.get(0);
    String text = remark.text();
    String withQuotes = text.replaceAll("(?m)^>", "");
    Map<String, Long> shared =
        before.stream()
            .collect(Collectors.toMap(Exchange::ts, answer -> sharedTopics(withQuotes, answer)));
    List<Exchange> related =
        before.stream().filter(answer -> shared.getOrDefault(answer.ts(), 0L) > 0).toList();
    if (related.size() == 1
        && sharedTopics(withQuotes, related.get(0)) >= ENOUGH_TOPICS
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
                sharedTopics(withQuotes, answer.question() + "\n" + answer.answer()),
                Long::sum));
    ToLongFunction<Exchange> score = answer -> shared.getOrDefault(answer.ts(), 0L);
    Predicate<Exchange> isRival =
        other -> {
          long lead = score.applyAsLong(other) - score.applyAsLong(nearest);
          if (lead > 0
              || followsStatement(nearest, other)
              || Phrases.namesEarlierAnswer(text)
              || hasRivalBot(nearest, List.of(other))) {
            return true;
          }
          // Without a word to go by, "that is wrong" means the answer to the last question, as does
          // a
          // remark after a follow-up, or after an answer that already has its correction.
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
                remark.isAfter(answer.start())
                    && next.start().isAfter(remark)
                    && isCorrection(remark, answer));
  }

  private static long sharedTopics(String text, Exchange exchange) {
    return sharedTopics(text, exchange.wholeQuestion() + "\n" + exchange.answer());
  }

  private static long sharedTopics(String text, String other) {
    Set<String> topics = Phrases.topics(other);
    return Phrases.topics(text).stream().filter(topics::contains).count();
  }

  /** Whether it is worded as a correction, or says something specific on the answer's subject. */
  static boolean isCorrection(ThreadMessage remark, Exchange answer) {
    String text = gistOf(remark);
    boolean onSubject = sharedTopics(text, answer) > 0;
    if (Phrases.isPlan(text) || (text.endsWith("?") && !hasFigure(text))) {
      return false;
    }
    return Phrases.corrects(text)
        ? onSubject || Phrases.isSpecific(text) || Phrases.instructs(text)
        : onSubject && Phrases.isSpecific(text);
  }

  /** Whether it is neither a plan nor a question nor thanks, and so could be a note. */
  private static boolean isStatement(ThreadMessage remark) {
    String text = textOf(remark);
    return hasFigure(text)
        || !(Phrases.isPlan(text)
            || text.endsWith("?")
            || (Phrases.isThanks(text) && !Phrases.isSpecific(text)));
  }

  /** Whether it gives the answer's own figures, and so may be praise or be about another answer. */
  static boolean agrees(ThreadMessage remark, Exchange answer) {
    Set<String> numbers = Phrases.numbers(textOf(remark));
    return !numbers.isEmpty()
        && Phrases.numbers(answer.answer()).containsAll(numbers)
        && !Phrases.corrects(remark.text())
        && (Phrases.affirms(remark.text()) || !Phrases.negates(remark.text()));
  }

  boolean isRemark(ThreadMessage message) {
    return remarks.contains(message) && isStatement(message);
  }

  /** The note for an answer, given the message that {@code reporter} pointed at. */
  Notes noteFor(Exchange answer, @Nullable ThreadMessage pointed, String reporter) {
    List<ThreadMessage> statements =
        remarks.stream()
            .filter(remark -> remark.isAfter(answer.start()) && isStatement(remark))
            .filter(
                remark ->
                    remark.equals(pointed) || (!remark.forEvalsync() && mayBeAbout(remark, answer)))
            .toList();
    List<ThreadMessage> best = likeliest(statements, answer);
    if (best.isEmpty()) {
      return Notes.NONE;
    }
    boolean marked = pointed != null && best.contains(pointed);
    ThreadMessage note =
        best.stream()
            .filter(remark -> marked ? remark.equals(pointed) : remark.author().equals(reporter))
            .findFirst()
            .orElse(best.get(0));
    List<ThreadMessage> parts = partsOf(note, statements, answer);
    boolean plausible =
        (isCorrection(note, answer) || readsAsNote(note, answer, marked, reporter))
            && (marked || !mayOnlyReport(note, answer))
            && Phrases.hasContent(Phrases.withoutPlans(gistOf(note)));
    boolean rivalled =
        statements.stream()
            .filter(other -> !parts.contains(other))
            .anyMatch(
                other ->
                    retracts(other, note)
                        || (!marked && supersedes(other, note, answer))
                        || (!marked && (contests(other, note, answer) || amends(note, other)))
                        || (!marked
                            && rivals(
                                other,
                                note,
                                answer,
                                best.contains(other),
                                other.equals(pointed) || other.author().equals(reporter))));
    boolean aboutIt = marked || !answers.contains(answer) || subjectsOf(note).indexOf(answer) == 0;
    if (plausible
        && !rivalled
        && !isWithdrawn(note)
        && !Phrases.onlyLinks(textOf(note))
        && !repliesToColleague(note, answer)
        && aboutIt
        && !agrees(note, answer)) {
      return new Notes(parts, true);
    }
    return new Notes(
        Stream.of(List.of(note), best, statements).flatMap(List::stream).distinct().toList(),
        false);
  }

  /** Whoever had to ask often says only how the answer failed them, and nothing of what is true. */
  private static boolean mayOnlyReport(ThreadMessage note, Exchange answer) {
    String text = gistOf(note);
    return note.author().equals(answer.asker())
        && !Phrases.corrects(text)
        && !Phrases.givesDetail(text);
  }

  /** Whether it fits a question that a person asked since, better than it fits the answer. */
  private boolean repliesToColleague(ThreadMessage note, Exchange answer) {

    return remarks.stream()
        .filter(
            other ->
                other.isAfter(answer.start())
                    && note.isAfter(other)
                    && !other.author().equals(note.author()))
        .map(ThreadMessage::text)
        .filter(text -> text.endsWith("?") && !Phrases.disputes(text))
        .anyMatch(
            question -> sharedTopics(note.text(), question) > sharedTopics(note.text(), answer));
  }

  /** Narrows the statements down by each sign of a correction that any of them has. */
  private static List<ThreadMessage> likeliest(List<ThreadMessage> statements, Exchange answer) {
    List<Predicate<ThreadMessage>> signs =
        List.of(
            remark -> isCorrection(remark, answer),
            remark -> !Phrases.isHedged(remark.text()),
            remark -> hasFigure(answer.answer()) && hasFigure(textOf(remark)),
            // Somebody who had to ask knows less than a colleague who answers.
            remark -> !remark.author().equals(answer.asker()) || hasFigure(textOf(remark)));
    if (statements.stream().noneMatch(signs.get(0))) {
      return statements;
    }
    List<ThreadMessage> left = statements;
    for (Predicate<ThreadMessage> sign : signs) {
      left = left.stream().anyMatch(sign) ? left.stream().filter(sign).toList() : left;
    }
    return left;
  }

  /** The note, and the messages around it in which its author goes on correcting. */
  private static List<ThreadMessage> partsOf(
      ThreadMessage note, List<ThreadMessage> statements, Exchange answer) {
    Predicate<ThreadMessage> belongs =
        other ->
            other.author().equals(note.author())
                && !other.forEvalsync()
                && !retracts(other, note)
                && !retracts(note, other)
                && (isCorrection(other, answer)
                    || (note.isAfter(other)
                        && Phrases.opensWithPronoun(other.text())
                        && Phrases.negates(other.text())));
    int from = statements.indexOf(note);
    int to = from + 1;
    while (from > 0 && belongs.test(statements.get(from - 1))) {
      from--;
    }
    while (to < statements.size() && belongs.test(statements.get(to))) {
      to++;
    }
    return statements.subList(from, to);
  }

  private static boolean hasFigure(String text) {
    return !Phrases.numbers(text).isEmpty();
  }

  private boolean mayBeAbout(ThreadMessage remark, Exchange answer) {
    if (answers.contains(answer)) {
      return subjectsOf(remark).contains(answer);
    }
    return answers.stream()
        .noneMatch(next -> next.start().isAfter(answer.start()) && remark.isAfter(next.start()));
  }

  /** Whether a statement that is no plain correction still has enough signs of being the note. */
  private static boolean readsAsNote(
      ThreadMessage note, Exchange answer, boolean marked, String reporter) {
    String text = gistOf(note);
    if (Phrases.isPlan(text)) {
      return false;
    }
    boolean specific = Phrases.isSpecific(text) || Phrases.corrects(text);
    long shared = sharedTopics(text, answer);
    return (marked && !note.forEvalsync())
        || shared >= ENOUGH_TOPICS
        || (specific && Phrases.opensWithPronoun(text))
        || ((specific || shared > 0) && (marked || note.author().equals(reporter)));
  }

  /**
   * Whether another statement is about as likely to be the note. A note that is worded as a
   * correction, or has a figure, stands above loose remarks, but not above the reporter's own.
   */
  private static boolean rivals(
      ThreadMessage other,
      ThreadMessage note,
      Exchange answer,
      boolean asLikely,
      boolean reporters) {
    String text = textOf(other);
    Set<String> figures = Phrases.numbers(text);
    Set<String> noted = Phrases.numbers(textOf(note));
    if (!figures.isEmpty() && noted.containsAll(figures)) {
      return false;
    }
    boolean faint =
        noted.isEmpty()
            && !Phrases.corrects(note.text())
            && sharedTopics(note.text(), answer) < ENOUGH_TOPICS;
    boolean firm = Phrases.isSpecific(text) && !Phrases.isHedged(text) && !Phrases.isPlan(text);
    boolean refines =
        other.isAfter(note)
            && !Collections.disjoint(figures, noted)
            && Phrases.opensWithPronoun(text);
    return asLikely
        || (firm && (refines || Phrases.isHedged(note.text())))
        || (firm && (faint || (reporters && !other.author().equals(note.author()))));
  }

  /** Whether its author later gives way, as with "ah right, my bad". */
  private boolean isWithdrawn(ThreadMessage note) {
    return withdrawals.stream()
        .anyMatch(later -> later.isAfter(note) && later.author().equals(note.author()));
  }

  /** "It's 25 now": a later message with another figure for the same thing, or news of a change. */
  private static boolean supersedes(ThreadMessage other, ThreadMessage note, Exchange answer) {
    String text = gistOf(other);
    Set<String> noted = Phrases.numbers(textOf(note));
    boolean otherFigure = !noted.isEmpty() && !noted.containsAll(Phrases.numbers(text));
    boolean onSubject =
        Phrases.opensWithPronoun(text)
            || other.addressees().contains(note.author())
            || sharedTopics(text, textOf(note)) > 0
            || sharedTopics(text, answer) > 0;
    return other.isAfter(note)
        && !Phrases.isPlan(text)
        && onSubject
        && (otherFigure || Phrases.outdates(text));
  }

  /** A further colleague makes a claim of their own after the note, however unsure they are. */
  private static boolean contests(ThreadMessage other, ThreadMessage note, Exchange answer) {
    String text = gistOf(other);
    Set<String> figures = Phrases.numbers(text);
    boolean repeats = !figures.isEmpty() && Phrases.numbers(textOf(note)).containsAll(figures);
    return other.isAfter(note)
        && !other.author().equals(note.author())
        && !other.author().equals(answer.asker())
        && !repeats
        && !Phrases.isPlan(text)
        && (Phrases.isHedged(text) || Phrases.opensWithPronoun(text));
  }

  /** A note that takes back its author's earlier message may mean little without that message. */
  private static boolean amends(ThreadMessage note, ThreadMessage earlier) {
    return note.isAfter(earlier)
        && note.author().equals(earlier.author())
        && (Phrases.withdraws(note.text()) || retracts(note, earlier));
  }

  /** "Sorry, I meant 14": a later message that takes the note back. */
  private static boolean retracts(ThreadMessage other, ThreadMessage note) {
    String text = textOf(other);
    Set<String> figures = Phrases.numbers(text);
    boolean differs =
        figures.isEmpty()
            ? Phrases.numbers(textOf(note)).isEmpty()
            : !Phrases.numbers(textOf(note)).containsAll(figures);
    return other.isAfter(note)
        && differs
        && (Phrases.disputes(text)
            || Phrases.rephrases(text)
            || text.matches("(?is)(?:\\*|sorry|oops|wait|edit).*|.*\\d\\*"));
  }
}
