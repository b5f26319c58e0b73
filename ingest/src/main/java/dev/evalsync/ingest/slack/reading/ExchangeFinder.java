package dev.evalsync.ingest.slack.reading;

import dev.evalsync.ingest.slack.reading.Exchange.Kind;
import dev.evalsync.ingest.slack.reading.ThreadMessage.Sender;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Follows one bot through a thread, and finds what each of its messages replies to. */
final class ExchangeFinder {
  /** A bot's further message belongs to its answer if it comes within this many seconds. */
  private static final long SAME_ANSWER_SECONDS = 300;

  private final List<ThreadMessage> messages;
  private final String bot;
  private final Set<String> authors;
  // False for a bot that only posts notices, or that speaks where people called another.
  private final boolean converses;
  private final List<Exchange> found = new ArrayList<>();
  // What people have said since the bot's last reply.
  private final List<ThreadMessage> pending = new ArrayList<>();
  private @Nullable Exchange last;

  private ExchangeFinder(List<ThreadMessage> messages, String bot) {
    this.messages = messages;
    this.bot = bot;
    this.authors = messages.stream().map(ThreadMessage::author).collect(Collectors.toSet());
    Set<String> bots =
        messages.stream()
            .filter(ThreadMessage::fromBot)
            .map(ThreadMessage::author)
            .collect(Collectors.toSet());
    Set<String> called =
        messages.stream()
            .flatMap(message -> message.addressees().stream())
            .filter(bots::contains)
            .collect(Collectors.toSet());
    this.converses =
        called.isEmpty()
            ? messages.stream()
                .anyMatch(message -> message.author().equals(bot) && !isNotice(message))
            : called.contains(bot);
  }

  /** The exchanges of all bots, in the order of their replies. */
  static List<Exchange> in(List<ThreadMessage> messages) {
    return messages.stream()
        .filter(ThreadMessage::fromBot)
        .map(ThreadMessage::author)
        .distinct()
        .flatMap(bot -> new ExchangeFinder(messages, bot).find().stream())
        .sorted(Comparator.comparing(Exchange::ts, ThreadMessage.CHRONOLOGICAL))
        .toList();
  }

  private static boolean isNotice(ThreadMessage message) {
    return message.sender() != Sender.BOT || BotPhrases.isNotice(message.text());
  }

  private List<Exchange> find() {
    for (ThreadMessage message : messages) {
      if (message.fromBot() && message.author().equals(bot)) {
        reply(message);
      } else if (message.fromBot() ? isFormFor(message) : !message.forEvalsync()) {
        pending.add(message);
      }
    }
    return found;
  }

  /** Whether another bot began the thread by passing on a person's question. */
  private boolean isFormFor(ThreadMessage message) {
    return message.equals(messages.get(0))
        && (message.sender() == Sender.WORKFLOW
            || message.addressees().contains(bot)
            || Phrases.isQuestion(message.text()));
  }

  private void reply(ThreadMessage reply) {
    String text = reply.text();
    boolean saysMore =
        messages.stream().anyMatch(later -> later.author().equals(bot) && later.isAfter(reply));
    if ((text.isBlank() && !reply.hasFile())
        || BotPhrases.isFooter(text)
        || (saysMore && BotPhrases.isProgress(text))) {
      return;
    }
    List<ThreadMessage> said = pending.stream().filter(this::mayBePrompt).toList();
    if (said.isEmpty() && last != null && BotPhrases.listsSources(text)) {
      return;
    }
    if (said.isEmpty() && continues(reply)) {
      Exchange first = found.get(found.size() - 1);
      // A bot that corrects itself gives a second answer, and either may be the bad one.
      last =
          BotPhrases.correctsItself(text)
              ? new Exchange(first.prompt(), List.of(reply), first.kind(), first.previous(), true)
              : found.remove(found.size() - 1).continuedBy(reply);
      found.add(last);
      return;
    }
    boolean onlyPolite = BotPhrases.isPleasantry(text) && isThanked(said);
    if (said.isEmpty() || !converses || onlyPolite || intrudes(reply, said)) {
      List<ThreadMessage> prompt = said.isEmpty() ? pending : said;
      found.add(
          new Exchange(
              prompt.stream().limit(1).toList(),
              List.of(reply),
              Kind.NOTHING,
              null,
              !prompt.isEmpty()));
      if (onlyPolite && !pending.isEmpty()) {
        pending.remove(pending.size() - 1);
      }
      return;
    }
    last = exchange(said, reply);
    found.add(last);
    pending.clear();
  }

  /** Whether the last thing said to the bot may be thanks, in whatever words. */
  private boolean isThanked(List<ThreadMessage> said) {
    boolean awaitsQuestion = last != null && !BotPhrases.onlyAsks(last.answer());
    return (!pending.isEmpty() && Phrases.isThanks(pending.get(pending.size() - 1).text()))
        || (awaitsQuestion
            && said.stream().map(ThreadMessage::text).noneMatch(Phrases::isQuestion));
  }

  private boolean mayBePrompt(ThreadMessage message) {
    boolean forOthers =
        !message.addressees().contains(bot)
            && message.addressees().stream().anyMatch(authors::contains);
    // "Austria, thanks" answers a bot that asked back.
    boolean thanks =
        last != null
            && Phrases.isThanks(message.text())
            && (Words.isChatter(message.text()) || !BotPhrases.onlyAsks(last.answer()));
    if (forOthers || thanks) {
      return false;
    }
    boolean answersBot =
        last != null && last.asker().equals(message.author()) && last.answer().endsWith("?");
    return message.hasFile() || answersBot || !Words.isChatter(newIn(message.text()));
  }

  /** People quote the bot to dispute it, and quote a customer to pass on a question. */
  private String newIn(String text) {
    return Words.withoutQuotesOf(last == null ? "" : last.answer(), text);
  }

  /** Whether the message is a further part of the bot's last answer. */
  private boolean continues(ThreadMessage reply) {
    String asker = last == null ? "" : last.asker();
    return last != null
        && found.get(found.size() - 1).ts().equals(last.ts())
        && (reply.addressees().isEmpty() || reply.addressees().contains(asker))
        && !isNotice(reply)
        && !BotPhrases.isPleasantry(reply.text())
        && seconds(reply) - seconds(last.start()) < SAME_ANSWER_SECONDS
        && pending.stream()
            .allMatch(
                message ->
                    Words.isChatter(message.text())
                        && !Phrases.isThanks(message.text())
                        && !message.author().equals(asker));
  }

  private static long seconds(ThreadMessage message) {
    String whole = message.ts().split("\\.", -1)[0];
    return whole.matches("\\d{1,18}") ? Long.parseLong(whole) : 0;
  }

  /** Whether the bot joins unasked, when people are already correcting another bot's answer. */
  private boolean intrudes(ThreadMessage reply, List<ThreadMessage> said) {
    if (last != null || said.stream().anyMatch(message -> message.addressees().contains(bot))) {
      return false;
    }
    ThreadMessage question = said.get(0);
    return messages.stream()
        .filter(
            other ->
                other.fromBot()
                    && other.isAfter(question)
                    && reply.isAfter(other)
                    && !isNotice(other)
                    && !other.author().equals(bot))
        .anyMatch(
            answer ->
                said.stream()
                    .anyMatch(
                        message -> message.isAfter(answer) && Phrases.corrects(message.text())));
  }

  private Exchange exchange(List<ThreadMessage> said, ThreadMessage reply) {
    List<ThreadMessage> likely = likelyPrompts(said, reply);
    String asker = likely.get(last == null ? 0 : likely.size() - 1).author();
    boolean doubtful = likely.stream().anyMatch(message -> !message.author().equals(asker));
    List<ThreadMessage> prompt = promptOf(asker, said, likely);
    String question = Exchange.textOf(prompt);
    Exchange before = last;
    if (before == null) {
      ThreadMessage first = prompt.get(0);
      boolean addressed = prompt.stream().anyMatch(message -> message.addressees().contains(bot));
      // A bot that posts under a user id would be mentioned by it.
      boolean forAnother = !first.addressees().isEmpty() && !bot.startsWith("B");
      doubtful |= !addressed && (forAnother || Phrases.isComplaint(first.own()));
      // A thread that begins with a person's message is about that, unless the bot was called
      // later.
      doubtful |=
          !said.get(0).author().equals(asker) && (!addressed || Phrases.pointsElsewhere(question));
      // What the asker told a colleague may be what the question leans on.
      doubtful |=
          said.stream()
                  .anyMatch(message -> message.author().equals(asker) && !prompt.contains(message))
              && Phrases.pointsElsewhere(question);
      return new Exchange(prompt, List.of(reply), Kind.QUESTION, null, doubtful);
    }
    Kind kind = kindOf(newIn(question), asker, reply.text(), before);
    Exchange own =
        found.stream()
            .filter(earlier -> earlier.kind() != Kind.NOTHING && earlier.asker().equals(asker))
            .reduce((a, b) -> b)
            .orElse(null);
    if (own != null && own.ts().equals(before.ts())) {
      return new Exchange(prompt, List.of(reply), kind, before, doubtful);
    }
    // Somebody else's turns belong to the question only if it leans on them.
    boolean leans = kind != Kind.QUESTION || Phrases.isFollowUp(question);
    boolean mayLean = !leans && own == null && Phrases.mayReferBack(question);
    return new Exchange(
        prompt,
        List.of(reply),
        kind,
        (leans && own == null) || mayLean ? before : own,
        doubtful || mayLean);
  }

  /** The messages that pass the first of these tests which any of them passes. */
  private List<ThreadMessage> likelyPrompts(List<ThreadMessage> said, ThreadMessage reply) {
    Exchange before = last;
    return Stream.<Predicate<ThreadMessage>>of(
            message -> message.addressees().contains(bot),
            message -> reply.addressees().contains(message.author()),
            message ->
                before != null
                    && BotPhrases.onlyAsks(before.answer())
                    && message.author().equals(before.asker()),
            message -> Phrases.isQuestion(newIn(message.text())))
        .map(test -> said.stream().filter(test).toList())
        .filter(passed -> !passed.isEmpty())
        .findFirst()
        .orElse(said);
  }

  /** A question may take several messages. After an answer, earlier ones are about that answer. */
  private List<ThreadMessage> promptOf(
      String asker, List<ThreadMessage> said, List<ThreadMessage> likely) {
    Stream<ThreadMessage> own = said.stream().filter(message -> message.author().equals(asker));
    if (last == null) {
      return own.filter(message -> !isAside(message, said)).toList();
    }
    ThreadMessage latest = likely.get(likely.size() - 1);
    return own.dropWhile(
            message ->
                !message.equals(latest)
                    && (!likely.contains(message) || Phrases.disputes(message.text())))
        .toList();
  }

  /**
   * Whether it is talk with a colleague, before its author turns to the bot by name: a reply to the
   * one who began the thread, or a question that one of them answered.
   */
  private boolean isAside(ThreadMessage message, List<ThreadMessage> said) {
    return said.stream()
        .filter(other -> other.addressees().contains(bot))
        .findFirst()
        .filter(call -> call.isAfter(message) && call.author().equals(message.author()))
        .filter(
            call ->
                !said.get(0).author().equals(message.author())
                    || (Phrases.isQuestion(message.text())
                        && messages.stream()
                            .anyMatch(
                                reply ->
                                    reply.isAfter(message)
                                        && call.isAfter(reply)
                                        && !reply.fromBot()
                                        && !reply.author().equals(message.author()))))
        .isPresent();
  }

  private static Kind kindOf(String question, String asker, String reply, Exchange before) {
    if (BotPhrases.onlyAsks(before.answer())) {
      return Kind.QUESTION;
    }
    if (Phrases.rephrases(question)) {
      return Kind.STATEMENT;
    }
    if (Phrases.disputes(question) || BotPhrases.concedes(reply)) {
      return Kind.DISPUTE;
    }
    if (Phrases.isQuestion(question) || Phrases.isFollowUp(question)) {
      return Kind.QUESTION;
    }
    Set<String> adopted = new HashSet<>(Words.numbers(question));
    adopted.retainAll(Words.numbers(reply));
    adopted.removeAll(Words.numbers(before.answer()));
    return adopted.isEmpty() && asker.equals(before.asker()) && !Phrases.corrects(question)
        ? Kind.STATEMENT
        : Kind.DISPUTE;
  }
}
