package dev.evalsync.ingest.slack.reading;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.ingest.slack.reading.Exchange.Kind;
import dev.evalsync.ingest.slack.reading.NoteFinder.Notes;
import dev.evalsync.ingest.slack.reading.Reading.Candidate;
import dev.evalsync.ingest.slack.reading.Reading.Doubt;
import dev.evalsync.schemas.events.Incident.Mark;
import dev.evalsync.schemas.events.Incident.Mark.Use;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.json.Json;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A thread, read as a conversation: {@link #locate} finds the bad answer, and {@link #read} the
 * turns that led to it and its correction.
 */
public final class SlackThread {
  private final String ts;
  private final List<ThreadMessage> messages;
  private final List<ThreadMessage> labelled;
  private final List<Exchange> exchanges;
  private final List<Exchange> answers;
  private final List<Remark> remarks;
  private final Subjects subjects;

  /** The answers that a request may mean, by their ids, the likeliest first. */
  public record Located(List<String> answers, boolean sure) {
    public static Located at(@Nullable String answerTs) {
      return new Located(answerTs == null ? List.of() : List.of(answerTs), true);
    }

    public @Nullable String answerTs() {
      return sure && !answers.isEmpty() ? answers.get(0) : null;
    }
  }

  /**
   * What is already settled about an incident.
   *
   * @param formSaw the last message that a form has superseded
   * @param hasNote whether it has a note, which then only a person replaces
   */
  public record Known(List<Mark> marks, @Nullable String formSaw, boolean hasNote) {}

  /**
   * {@code ts} is the id of its first message. The messages are in order, without evalsync's own.
   */
  public SlackThread(String ts, List<ThreadMessage> messages) {
    this.ts = ts;
    this.messages = messages;
    List<Exchange> all = ExchangeFinder.in(messages);
    this.labelled = messages.stream().filter(message -> Labels.countIn(message, all)).toList();
    this.exchanges =
        ExchangeFinder.in(
            messages.stream().filter(message -> !labelled.contains(message)).toList());
    this.answers = exchanges.stream().filter(this::isAnswer).toList();
    Set<ThreadMessage> asked =
        exchanges.stream()
            .filter(exchange -> exchange.kind() == Kind.QUESTION)
            .flatMap(exchange -> exchange.prompt().stream())
            .collect(Collectors.toSet());
    this.remarks =
        messages.stream()
            .filter(
                message ->
                    !message.fromBot() && !asked.contains(message) && !labelled.contains(message))
            .map(Remark::of)
            .toList();
    this.subjects = new Subjects(answers, remarks);
  }

  /** Reads the messages of Slack's Web API, leaving out those by one of {@code self}. */
  public static SlackThread of(String ts, Collection<JsonNode> json, Set<String> self) {
    Set<String> bots =
        json.stream()
            .filter(message -> ThreadMessage.senderOf(message) != ThreadMessage.Sender.PERSON)
            .map(message -> Json.text(message.path("user")))
            .collect(Collectors.toSet());
    Set<String> speakers = new HashSet<>();
    List<ThreadMessage> messages = new ArrayList<>();
    for (JsonNode message : json) {
      ThreadMessage.of(message, self, bots, speakers).ifPresent(messages::add);
      speakers.add(Json.text(message.path("user")));
    }
    return new SlackThread(ts, messages);
  }

  /** Whether it answers a question, as opposed to asking back or reacting to a correction. */
  private boolean isAnswer(Exchange exchange) {
    boolean asksBack =
        BotPhrases.onlyAsks(exchange.answer()) && exchange.nextIn(exchanges).isPresent();
    return (exchange.kind() == Kind.QUESTION || exchange.kind() == Kind.STATEMENT) && !asksBack;
  }

  public String ts() {
    return ts;
  }

  public String lastTs() {
    return messages.stream().map(ThreadMessage::ts).max(ThreadMessage.CHRONOLOGICAL).orElse("");
  }

  public Optional<ThreadMessage> message(String id) {
    return messages.stream().filter(message -> message.ts().equals(id)).findFirst();
  }

  public boolean hasLabels(String id) {
    return message(id).filter(labelled::contains).isPresent();
  }

  /** The ids of the bots' answers. */
  public List<String> answers() {
    return answers.stream().map(Exchange::ts).toList();
  }

  /** The id of the answer that has this text, once both are passed through {@code mask}. */
  public Optional<String> answerWith(String text, UnaryOperator<String> mask) {
    return answers.stream()
        .filter(answer -> !text.isBlank() && mask.apply(answer.answer()).contains(mask.apply(text)))
        .map(Exchange::ts)
        .findFirst();
  }

  /** The thread without some of its messages. */
  public SlackThread without(Predicate<ThreadMessage> unwanted) {
    return new SlackThread(ts, messages.stream().filter(unwanted.negate()).toList());
  }

  /** Adds a mention that an event delivered, since Slack's API may not return it yet. */
  public SlackThread including(ThreadMessage mention) {
    ThreadMessage known = message(mention.ts()).filter(ThreadMessage::forEvalsync).orElse(mention);
    return new SlackThread(
        ts,
        Stream.concat(
                messages.stream().filter(other -> !other.ts().equals(known.ts())), Stream.of(known))
            .sorted(Comparator.comparing(ThreadMessage::ts, ThreadMessage.CHRONOLOGICAL))
            .toList());
  }

  /** Finds the bad answer, given the message that a person reacted to or wrote to evalsync. */
  public Located locate(String pointedTs) {
    ThreadMessage pointed = message(pointedTs).orElse(null);
    Optional<String> quoted =
        message(pointedTs)
            .filter(labelled::contains)
            .flatMap(labels -> answerWith(Labels.in(labels).answer(), UnaryOperator.identity()));
    return quoted
        .map(Located::at)
        .orElseGet(
            () ->
                new AnswerLocator(messages, labelled, exchanges, answers, remarks, subjects)
                    .locate(pointed));
  }

  private Optional<Exchange> exchange(@Nullable String answerTs) {
    return exchanges.stream().filter(exchange -> exchange.ts().equals(answerTs)).findFirst();
  }

  /** What people said about the answer that has this id. */
  Optional<Discussion> discussion(String answerTs) {
    return exchange(answerTs).map(answer -> Discussion.after(answer, remarks, subjects, null));
  }

  /** Reads the incident around the located answer. */
  public Reading read(Located located, Known known) {
    Exchange exchange = exchange(located.answerTs()).orElse(null);
    List<Mark> marks = new ArrayList<>(known.marks());
    labelled.stream()
        .filter(message -> isInScope(message, exchange))
        .map(message -> new Mark(message.ts(), Use.POINTED))
        .filter(mark -> !marks.contains(mark))
        .forEach(marks::add);
    Given given = given(marks, known.formSaw(), exchange);
    Notes notes = notes(exchange, given, known.hasNote() || has(marks, Use.NO_NOTE));
    Report chosen = given.report();
    Report guessed = noted(textOf(notes.likeliest()));
    if (notes.sure()) {
      chosen = guessed.or(chosen);
      List<Mark> pins = pins(notes.likeliest());
      marks.removeAll(pins);
      marks.addAll(pins);
    }
    Report report =
        chosen.or(said(exchange)).or(guessed).or(new Report("", "", "", "", trace(exchange)));
    boolean typed = !chosen.question().isBlank();
    Doubt doubt = null;
    List<Candidate> candidates = List.of();
    if (!typed
        && (!located.sure()
            || (exchange != null && exchange.doubtful() && !has(marks, Use.ANSWER)))) {
      doubt = Doubt.WHICH_ANSWER;
      candidates = candidates(located.answers());
    } else if (!typed && exchange != null && exchange.hasFile() && !has(marks, Use.TEXT_ONLY)) {
      doubt = Doubt.UNREAD_FILE;
    } else if (report.question().isBlank()) {
      doubt = Doubt.NO_QUESTION;
    } else if (!notes.sure() && exchange != null) {
      doubt = Doubt.WHICH_NOTE;
      candidates =
          notes.readings().stream()
              .map(parts -> new Candidate(exchange.ts(), pins(parts), "", textOf(parts)))
              .toList();
    }
    return new Reading(
        report, chosen, exchange == null ? null : exchange.ts(), marks, doubt, candidates);
  }

  /** These answers, for a person to pick from. */
  public List<Candidate> candidates(List<String> answerIds) {
    return answerIds.stream()
        .flatMap(id -> exchange(id).stream())
        .map(
            one ->
                new Candidate(
                    one.ts(),
                    List.of(new Mark(one.ts(), Use.ANSWER)),
                    one.question(),
                    one.answer()))
        .toList();
  }

  /** A further reaction to a part of the note must not drop its other parts, or undo a label. */
  private static boolean isPinned(Mark mark, List<Mark> marks) {
    return marks.contains(new Mark(mark.ts(), Use.NOTE))
        || marks.contains(new Mark(mark.ts(), Use.MORE_NOTE));
  }

  private static boolean has(List<Mark> marks, Use use) {
    return marks.stream().anyMatch(mark -> mark.use() == use);
  }

  /**
   * Among several answers, a mention belongs to the incident that it was applied to when it came.
   */
  private boolean isInScope(ThreadMessage labels, @Nullable Exchange exchange) {
    return answers.size() < 2
        || (exchange != null
            && !labels.forEvalsync()
            && subjects.of(labels).equals(List.of(exchange)));
  }

  /** What people labelled or chose, and a message that they pointed at after the note was given. */
  private record Given(Report report, @Nullable ThreadMessage pointed) {}

  private Given given(List<Mark> marks, @Nullable String formSaw, @Nullable Exchange exchange) {
    Report report = Report.EMPTY;
    ThreadMessage pointed = null;
    for (Mark mark : marks) {
      ThreadMessage message =
          message(mark.ts())
              .filter(found -> formSaw == null || found.isAfter(formSaw))
              .orElse(null);
      if (message == null) {
        continue;
      }
      Report part = Report.EMPTY;
      if (labelled.contains(message)) {
        part = Labels.in(message);
      } else if (mark.use() == Use.NOTE) {
        part = noted(Remark.textOf(message));
      } else if (mark.use() == Use.MORE_NOTE) {
        part = noted((report.note() + "\n" + Remark.textOf(message)).strip());
      } else if (mark.use() == Use.QUESTION) {
        Report asked = report.or(said(exchange));
        part =
            new Report((asked.question() + "\n" + message.text()).strip(), "", "", "", "")
                .withTurns(asked.turns());
      } else if (mark.use() == Use.POINTED
          && !isPinned(mark, marks)
          && remarks.stream()
              .anyMatch(remark -> remark.message().equals(message) && remark.informs())) {
        pointed = message;
      }
      pointed = part.note().isBlank() ? pointed : null;
      report = part.or(report);
    }
    return new Given(report, pointed);
  }

  private Notes notes(@Nullable Exchange exchange, Given given, boolean settled) {
    ThreadMessage pointed = given.pointed();
    boolean hasNote = settled || !given.report().note().isBlank();
    if (exchange == null) {
      // With no answer to relate it to, only a marked complaint that gives a fact is a note.
      boolean usable =
          pointed != null
              && !hasNote
              && answers.isEmpty()
              && Phrases.corrects(pointed.text())
              && Words.hasFigure(Remark.textOf(pointed));
      return pointed != null && usable ? Notes.of(List.of(pointed)) : Notes.NONE;
    }
    if (hasNote) {
      boolean replaces =
          pointed != null
              && pointed.isAfter(exchange.start())
              && Remark.of(pointed).corrects(exchange);
      return pointed != null && replaces ? Notes.of(List.of(pointed)) : Notes.NONE;
    }
    return new NoteFinder(exchange, remarks, subjects, pointed).find();
  }

  /** The marks by which a note's parts are read again. */
  private static List<Mark> pins(List<ThreadMessage> parts) {
    return parts.stream()
        .map(part -> new Mark(part.ts(), part.equals(parts.get(0)) ? Use.NOTE : Use.MORE_NOTE))
        .toList();
  }

  private static String textOf(List<ThreadMessage> parts) {
    return parts.stream().map(Remark::textOf).collect(Collectors.joining("\n"));
  }

  private static Report noted(String note) {
    return new Report("", "", note, "", "");
  }

  private static Report said(@Nullable Exchange exchange) {
    return exchange == null
        ? Report.EMPTY
        : new Report(exchange.question(), exchange.answer(), "", "", "")
            .withTurns(exchange.earlierTurns());
  }

  /**
   * The trace that is named from the answer up to the next one, or anywhere if there is no other.
   */
  private String trace(@Nullable Exchange exchange) {
    List<ThreadMessage> near =
        exchange == null
            ? List.of()
            : messages.stream()
                .dropWhile(message -> !message.equals(exchange.start()))
                .takeWhile(
                    message ->
                        message.equals(exchange.start())
                            || answers.stream().noneMatch(next -> next.start().equals(message)))
                .toList();
    return TraceLinks.in(Exchange.textOf(near))
        .or(() -> answers.size() < 2 ? TraceLinks.in(Exchange.textOf(messages)) : Optional.empty())
        .orElse("");
  }
}
