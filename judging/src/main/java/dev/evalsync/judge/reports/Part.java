package dev.evalsync.judge.reports;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.judge.conversation.Conversation;
import dev.evalsync.judge.models.Messages;
import dev.evalsync.judge.models.ToolCall;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Notes;
import dev.evalsync.schemas.runs.CheckResult;
import dev.evalsync.schemas.runs.Evidence;
import dev.evalsync.schemas.runs.Question;
import dev.evalsync.schemas.runs.Result;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One titled part of what a reader is shown of a row, such as its question or an answer's context.
 * Every report format and the dashboard show the same parts. All of it is plain text.
 */
public record Part(String title, List<Entry> entries) {
  /**
   * A passage, a message or a value.
   *
   * @param label such as a speaker or a tool's name; empty if it needs none
   */
  public record Entry(String label, String text) {
    /** The label and the text together. */
    public String labelled() {
      return label.isEmpty() ? text : label + ": " + text;
    }
  }

  static Stream<Part> of(String title, Stream<Entry> entries) {
    return Stream.of(new Part(title, entries.toList())).filter(part -> !part.entries().isEmpty());
  }

  static Stream<Part> of(String title, @Nullable String text) {
    return of(title, Stream.ofNullable(text).map(given -> new Entry("", given)));
  }

  /** What the row asked and expected. Results of release 1.0 do not say. */
  public static List<Part> ofQuestion(Question question) {
    return Stream.of(
            Stream.ofNullable(question.inputs()).flatMap(Part::asked),
            of("Reference", values(question.reference())),
            of("Criteria", criteria(question.criteria())))
        .flatMap(Function.identity())
        .toList();
  }

  private static Stream<Part> asked(ObjectNode inputs) {
    Conversation chat = Conversation.of(inputs);
    if (!chat.hasHistory()) {
      return of("Question", values(inputs));
    }
    ObjectNode others =
        Json.object().<ObjectNode>setAll(inputs).retain(chat.unsent()).setAll(chat.tools());
    return Stream.concat(
        of("Conversation", conversation(chat.messages())),
        of(
            "Other inputs",
            others
                .propertyStream()
                .map(field -> new Entry(field.getKey(), Json.text(field.getValue())))));
  }

  private static Stream<Entry> values(@Nullable ObjectNode values) {
    return values == null
        ? Stream.empty()
        : values
            .propertyStream()
            .map(
                field ->
                    new Entry(
                        values.size() == 1 ? "" : field.getKey(),
                        Notes.text(field.getValue()).orElse("")));
  }

  private static Stream<Entry> criteria(@Nullable ObjectNode criteria) {
    return Stream.ofNullable(criteria)
        .flatMap(ObjectNode::propertyStream)
        .map(
            field ->
                new Entry(
                    field.getKey().equals(Example.FAILURE_MODE) ? "failure mode" : "",
                    Json.text(field.getValue())));
  }

  /** One answer and its evidence. */
  public static List<Part> ofResult(Result result) {
    Evidence evidence = result.evidence();
    String answer = "".equals(result.answer()) ? "(no text)" : result.answer();
    List<String> context = evidence.context();
    return Stream.of(
            of("Sent to the target", conversation(evidence.messages())),
            of(evidence.wasCutOff() ? "Answer (cut off)" : "Answer", answer),
            of("Checks", result.checks().stream().map(Part::check)),
            context != null && context.isEmpty()
                ? of("Context", "(nothing was retrieved)")
                : of("Context", numbered(requireNonNullElse(context, List.of()))),
            of("Tool calls", evidence.toolCalls().stream().map(Part::call)),
            of("Thinking", evidence.thinking()),
            of(
                "Too long to keep whole",
                evidence.shortened().isEmpty() ? null : String.join(", ", evidence.shortened())),
            of("Warnings", evidence.warnings().stream().map(text -> new Entry("", text))))
        .flatMap(Function.identity())
        .toList();
  }

  private static Entry check(CheckResult check) {
    return new Entry(
        check.type()
            + (check.name() == null ? "" : " (" + Texts.shorten(check.name(), 40) + ")")
            + " "
            + (check.passed() == null ? "unchecked" : check.passed() ? "passed" : "failed"),
        check.reason());
  }

  private static Stream<Entry> numbered(List<String> passages) {
    return IntStream.range(0, passages.size())
        .mapToObj(i -> new Entry(String.valueOf(i + 1), passages.get(i)));
  }

  private static Entry call(JsonNode written) {
    ToolCall call = ToolCall.of(written);
    String arguments =
        Json.isBlank(call.arguments()) ? "(no arguments)" : Json.text(call.arguments());
    return new Entry(
        call.name(),
        call.result().isMissingNode() ? arguments : arguments + "\n→ " + Json.text(call.result()));
  }

  private static Stream<Entry> conversation(List<ObjectNode> messages) {
    return messages.stream()
        .map(
            message -> {
              Stream<String> images =
                  message
                      .path("content")
                      .valueStream()
                      .map(part -> part.at("/image_url/url").asText());
              Stream<String> calls =
                  message
                      .path("tool_calls")
                      .valueStream()
                      .map(written -> "calls " + call(written).labelled());
              return new Entry(
                  Messages.role(message),
                  Stream.of(Stream.of(Messages.text(message.path("content"))), images, calls)
                      .flatMap(Function.identity())
                      .filter(text -> !text.isEmpty())
                      .collect(Collectors.joining("\n")));
            });
  }

  /** The entries, one after another. */
  String text() {
    return entries.stream().map(Entry::labelled).collect(Collectors.joining("\n"));
  }

  /** The first few entries, each cut to a length, for a format that has little room. */
  Part brief(int most, int length) {
    // The end of a conversation matters more than its start.
    int from =
        title.equals("Conversation") || title.startsWith("Sent")
            ? Math.max(0, entries.size() - most)
            : 0;
    List<Entry> kept =
        entries.stream()
            .skip(from)
            .limit(most)
            .map(
                entry ->
                    new Entry(
                        Texts.shorten(entry.label(), length), Texts.shorten(entry.text(), length)))
            .collect(Collectors.toCollection(ArrayList::new));
    if (entries.size() > most) {
      kept.add(from > 0 ? 0 : most, new Entry("", "… " + (entries.size() - most) + " more"));
    }
    return new Part(title, kept);
  }
}
