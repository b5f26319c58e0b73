package dev.evalsync.ingest.slack.intake;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.Masker;
import dev.evalsync.ingest.slack.replies.ReplyTexts;
import dev.evalsync.ingest.slack.transport.SlackApi;
import dev.evalsync.ingest.slack.transport.ThreadReader;
import dev.evalsync.schemas.events.Incident.Report;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A thread, and the incident that it describes. Personal data is masked in every report.
 *
 * @param ts the id of its first message
 * @param messages oldest first, without evalsync's own
 */
public record Conversation(String ts, List<ThreadMessage> messages) {
  private static final Comparator<String> CHRONOLOGICAL =
      Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder());
  private static final Pattern LABEL =
      Pattern.compile(
          "(?i)^[\\s>•-]*+([*_`]?)(question|input|(?:bad )?answer|expected|notes?|failure["
              + " _]mode|(?:run|trace)(?:[ _]id)?)(?:\\1 ?:|:\\1)(.*)");
  private static final Pattern FENCED = Pattern.compile("(?s)(```|`)([^`]*)\\1");
  private static final String SYSTEM =
      "(?:the|our|this) (?:\\w+ )?(?:bot|chatbot|agent|assistant|model|llm|ai)";
  private static final String FAULT =
      "(?:wrong|incorrect|broken|false|nonsense|garbage|useless|down|off|not"
          + " (?:right|correct|true))";

  /** Matches a complaint about an answer, which must not be taken for the question. */
  private static final Pattern COMPLAINT =
      Pattern.compile(
          "(?i)\\b"
              + SYSTEM
              + " (?:\\w+"
              + " ){0,2}(?:said|says?|told|tell|gave|got|keeps?|claim\\w*|answered|thinks?|made|making|hallucinat\\w+|invent\\w+|fail\\w*|"
              + FAULT
              + ")\\b|^\\W*(?:(?:no|nope|hm+|ugh|um)\\W+)?(?:that|this|it|you)(?:"
              + " answer)?(?:['’]s|['’]re| is| are| was| looks| seems) (?:\\w+ )?"
              + FAULT
              + "\\b|^\\W*(?:no|nope|wrong|incorrect)(?:[,.!]|$)|\\b(?:wrong|bad|incorrect)"
              + " answers?\\b|\\bhallucinat(?:ed|ing)\\b|\\bshould(?:['’]ve| have)"
              + " (?:said|answered|been)\\b");

  /** Matches a message that only asks for the filing or says thanks, and so is no note. */
  private static final Pattern COURTESY =
      Pattern.compile(
          "(?iU)(?::\\w++:|\\W|\\b(?:please|pls|can|could|you|file|add|log|track|save|capture|record|make|turn|try|again|this|that|it|one|thread|here|as|a|an|to|into|the|our|test|case|row|evals?|dataset|regression|thanks|thank|thx|ok|hey|hi|fyi|discard|cc|trace|run|link|see|is|1)\\b)*+");

  /** Reads a thread from Slack, leaving out evalsync's own messages. */
  static Conversation read(ThreadReader reader, SlackApi api) throws SlackApi.RefusedException {
    Collection<JsonNode> all = reader.messages();
    Set<String> self = api.self();
    // While Slack does not tell the app's own ids, its replies are recognized by their text.
    Predicate<ThreadMessage> ownReply =
        message -> self.isEmpty() && message.fromBot() && ReplyTexts.isOwnReply(message.text());
    return new Conversation(
        reader.ts(),
        all.stream()
            .flatMap(json -> ThreadMessage.of(json, self).stream())
            .filter(ownReply.negate())
            .toList());
  }

  /** Adds a message that an event delivered, in case Slack's API does not return it yet. */
  Conversation including(ThreadMessage message) {
    return messages.stream().anyMatch(other -> other.ts().equals(message.ts()))
        ? this
        : new Conversation(ts, Stream.concat(messages.stream(), Stream.of(message)).toList());
  }

  String lastTs() {
    return messages.stream().map(ThreadMessage::ts).max(CHRONOLOGICAL).orElse("");
  }

  Conversation after(String earlier) {
    Predicate<ThreadMessage> isLater = message -> CHRONOLOGICAL.compare(message.ts(), earlier) > 0;
    return new Conversation(ts, messages.stream().filter(isLater).toList());
  }

  /** The report from lines such as {@code expected: …}. A later line overrides an earlier one. */
  Report labelled() {
    Report all = Report.EMPTY;
    for (ThreadMessage message : messages) {
      Report own = labelled(message.text());
      // A bot's answer may have a line "Note:", so its labels count only if one is the question.
      if (!message.fromBot() || !own.question().isEmpty()) {
        all = own.or(all);
      }
    }
    return masked(all);
  }

  private static Report labelled(String text) {
    Map<String, StringBuilder> values = new HashMap<>();
    StringBuilder current = new StringBuilder();
    for (String line : text.lines().toList()) {
      Matcher label = LABEL.matcher(line);
      if (label.matches()) {
        current = new StringBuilder(label.group(3));
        values.put(field(label.group(2).toLowerCase(Locale.ROOT)), current);
      } else {
        current.append('\n').append(line);
      }
    }
    UnaryOperator<String> value =
        field -> unfenced(values.getOrDefault(field, new StringBuilder()).toString());
    UnaryOperator<String> line =
        field -> unfenced(value.apply(field).lines().findFirst().orElse(""));
    return new Report(
        value.apply("question"),
        value.apply("answer"),
        TraceLinks.withoutLinks(value.apply(values.containsKey("expected") ? "expected" : "note")),
        line.apply("failure"),
        TraceLinks.link(line.apply("run")).orElse(line.apply("run")));
  }

  private static String unfenced(String text) {
    Matcher fenced = FENCED.matcher(text.strip());
    return (fenced.matches() ? fenced.group(2) : text).strip();
  }

  private static String field(String label) {
    return switch (label.split("[ _]", -1)[0]) {
      case "question", "input" -> "question";
      case "answer", "bad" -> "answer";
      case "expected" -> "expected";
      case "note", "notes" -> "note";
      case "failure" -> "failure";
      default -> "run";
    };
  }

  /** Guesses the report from the messages, given the one that {@code reporter} selected. */
  Report inferred(String selectedTs, String reporter) {
    int selected =
        IntStream.range(0, messages.size())
            .filter(i -> messages.get(i).ts().equals(selectedTs))
            .findFirst()
            .orElse(0);
    List<Integer> asked =
        IntStream.range(0, messages.size() - 1).filter(this::wasAnswered).boxed().toList();
    int question =
        asked.stream()
            .filter(i -> i <= selected)
            .reduce((earlier, later) -> later)
            .or(() -> asked.stream().findFirst())
            .orElse(-1);
    String trace =
        traceAmong(messages.subList(Math.max(0, question), messages.size()))
            .or(() -> traceAmong(messages))
            .orElse("");
    String input = question < 0 ? "" : messages.get(question).text();
    String answer = question < 0 ? "" : answer(question, selected);
    return masked(new Report(input, answer, note(question, selected, reporter), "", trace));
  }

  private boolean wasAnswered(int index) {
    ThreadMessage message = messages.get(index);
    return !message.fromBot()
        && messages.get(index + 1).fromBot()
        && !message.text().isBlank()
        && labelled(message.text()).equals(Report.EMPTY)
        && !COMPLAINT.matcher(message.text()).find();
  }

  /** The bot's replies to the question, or only the selected one if it is among them. */
  private String answer(int question, int selected) {
    List<ThreadMessage> replies =
        messages.stream().skip(question + 1L).takeWhile(ThreadMessage::fromBot).toList();
    if (replies.contains(messages.get(selected))) {
      return messages.get(selected).text();
    }
    return replies.stream()
        .filter(reply -> reply.author().equals(replies.get(0).author()))
        .map(ThreadMessage::text)
        .collect(joining("\n"))
        .strip();
  }

  /** The first usable note in the selected message, the reporter's messages, or anyone's. */
  private String note(int question, int selected, String reporter) {
    List<ThreadMessage> later = messages.subList(question + 1, messages.size());
    return Stream.of(
            later.stream().filter(message -> message.equals(messages.get(selected))),
            later.stream().filter(message -> message.author().equals(reporter)),
            later.stream())
        .flatMap(Function.identity())
        .filter(message -> !message.fromBot())
        .map(message -> beforeLabels(message.text()))
        .map(TraceLinks::withoutLinks)
        .filter(text -> !COURTESY.matcher(text).matches())
        .findFirst()
        .orElse("");
  }

  private static String beforeLabels(String text) {
    return text.lines().takeWhile(LABEL.asMatchPredicate().negate()).collect(joining("\n"));
  }

  private static Optional<String> traceAmong(List<ThreadMessage> some) {
    return TraceLinks.in(some.stream().map(ThreadMessage::text).collect(joining("\n")));
  }

  /** The report without personal details and keys. */
  static Report masked(Report report) {
    Masker masker = new Masker();
    return new Report(
        masker.mask(report.question()),
        masker.mask(report.answer()),
        masker.mask(report.note()),
        masker.mask(report.failureMode()),
        masker.mask(report.trace()));
  }
}
