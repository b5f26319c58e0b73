package dev.evalsync.judge.targets;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.judge.models.Completion;
import dev.evalsync.judge.models.Messages;
import dev.evalsync.judge.models.StreamedReply;
import dev.evalsync.judge.models.ToolCall;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.runs.Evidence;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Turns any target's output into an answer with its evidence, or throws {@link
 * CallFailedException}. Whatever is graded must be the answer alone: a log line, a source or an
 * error that happens to hold the reference would pass.
 *
 * @param answerPath where the answer stands in a JSON reply, if the configuration says
 * @param verbatim whether the output, or the value at that path, is the answer to the letter
 */
public record ReplyReader(
    Optional<ValuePath> answerPath,
    ValuePath contextPath,
    ValuePath toolCallsPath,
    boolean verbatim) {
  public ReplyReader(
      Optional<ValuePath> answerPath, ValuePath contextPath, ValuePath toolCallsPath) {
    this(answerPath, contextPath, toolCallsPath, false);
  }

  public static final ReplyReader USUAL =
      new ReplyReader(Optional.empty(), ValuePath.of("context"), ValuePath.of("tool_calls"));

  private static final String ANSWER = "answer";
  private static final List<String> EVIDENCE_KEYS =
      List.of("context", "tool_calls", "thinking", "usage", "cost", "trace_url");
  private static final List<String> SOURCE_KEYS =
      List.of(
          "contexts",
          "retrieved_contexts",
          "retrieval_context",
          "sources",
          "source_documents",
          "documents",
          "docs");
  private static final Pattern BROKEN_OBJECT =
      Pattern.compile(
          "(?m)^\\{.{0,2000}?['\"\\s{,](?:answer|response|context|tool_calls|error)['\"]?\\s*:",
          Pattern.DOTALL);

  /** Reads the body of an HTTP reply. */
  Reply body(String body, AnswerShape shape) {
    if (verbatim) {
      JsonNode value =
          answerPath.map(path -> path.in(Json.parseOrMissing(body))).orElse(TextNode.valueOf(body));
      if (!value.isMissingNode()) {
        return new Reply(Json.text(value), Evidence.NONE);
      }
    }
    String text = withoutMark(body);
    JsonNode json = Json.parseOrMissing(text);
    if (json.isContainerNode() || json.isTextual()) {
      return value(json, shape);
    }
    List<StreamedReply.Frame> frames = StreamedReply.frames(text);
    return frames.isEmpty() ? text(text, shape) : stream(frames, shape);
  }

  /** Reads a program's standard output, which may hold its log as well. */
  Reply printed(String output, AnswerShape shape) {
    String text = withoutMark(output).strip();
    if (verbatim
        || !Json.parseOrMissing(text).isMissingNode()
        || text.startsWith("data:")
        || text.startsWith("event:")) {
      return body(output, shape);
    }
    String taken =
        "Some of the command's output was taken as its log, and was not graded. Print the log to"
            + " standard error.";
    List<JsonNode> objects = PrintedOutput.objects(text);
    Optional<JsonNode> last = objects.stream().reduce((earlier, later) -> later);
    Optional<JsonNode> reply =
        objects.stream().filter(this::isReply).reduce((earlier, later) -> later);
    if (reply.isEmpty()
        && !StreamedReply.frames(text).isEmpty()
        && objects.stream().noneMatch(shape::takesWhole)) {
      return stream(StreamedReply.frames(text), shape);
    }
    reply =
        reply.or(
            () ->
                last.filter(
                    json ->
                        text.endsWith("}")
                            && (shape.takesWhole(json) || LikelyAnswer.in(json).isPresent())));
    if (reply.isPresent()) {
      return value(reply.get(), shape).with(evidence -> evidence.warn(taken));
    }
    String rest = PrintedOutput.withoutLog(text);
    return text(rest, shape).with(evidence -> rest.equals(text) ? evidence : evidence.warn(taken));
  }

  private boolean isReply(JsonNode json) {
    return answerPath
        .map(path -> !path.in(json).isMissingNode())
        .orElseGet(
            () ->
                json.has(ANSWER)
                    || json.has("tool_calls")
                    || (json.has("error") && !json.has("level")));
  }

  private Reply text(String output, AnswerShape shape) {
    String text = output.strip();
    ErrorOutput.refuse(text);
    if (answerPath.isPresent() && !text.isEmpty()) {
      throw nothingAt(answerPath.get(), "is not JSON");
    }
    refuseBrokenObject(text, shape);
    return finish(text, new Evidence.Builder(), shape);
  }

  private static void refuseBrokenObject(String text, AnswerShape shape) {
    if (!shape.anyJson() && !text.contains("```") && BROKEN_OBJECT.matcher(text).find()) {
      throw CallFailedException.ofRow(
          "unreadable",
          "The reply looks like an object and is not valid JSON, so its answer can't be told from"
              + " the rest. In Python, use json.dumps(reply). It begins: "
              + Texts.shorten(Texts.oneLine(text), 200));
    }
  }

  private Reply stream(List<StreamedReply.Frame> frames, AnswerShape shape) {
    ObjectNode joined =
        StreamedReply.join(
            frames,
            frame -> answerPath.map(path -> path.in(frame)).orElse(MissingNode.getInstance()));
    for (StreamedReply.Frame frame : frames) {
      if (contextPath.in(Json.parseOrMissing(frame.data())) instanceof ArrayNode passages) {
        joined.set("context", passages);
      }
    }
    JsonNode keys = joined.path(StreamedReply.JOINED_FROM);
    String guess =
        "The reply's pieces have text under %s, and the first of those was graded. Set response_path to choose."
            .formatted(keys);
    return USUAL
        .value(joined, shape)
        .with(
            evidence -> keys.size() > 1 && answerPath.isEmpty() ? evidence.warn(guess) : evidence);
  }

  /** Reads what a model replied through a chat protocol. */
  Reply completion(Completion reply, Evidence.Builder evidence, AnswerShape shape) {
    if (reply.ending() == Completion.Ending.REFUSED
        && reply.text().isBlank()
        && reply.toolCalls().isEmpty()) {
      throw CallFailedException.ofRow("refused", "The model refused, with no text.");
    }
    evidence
        .thinking(reply.thinking())
        .toolCalls(reply.toolCalls().stream().map(ToolCall::toJson).toList())
        .usage(reply.tokens());
    return finish(
        reply.text(), evidence.cutOff(reply.ending() == Completion.Ending.TRUNCATED), shape);
  }

  /** Reads JSON: a whole reply, a function's return value or a recorded answer. */
  Reply value(JsonNode json, AnswerShape shape) {
    ErrorOutput.refuse(json, shape);
    if (json.isTextual() && Json.parseOrMissing(json.asText()).isMissingNode()) {
      refuseBrokenObject(json.asText(), shape);
    }
    Evidence.Builder evidence = new Evidence.Builder();
    JsonNode answer;
    if (answerPath.isPresent()) {
      answer = answerPath.get().in(json);
      if (answer.isMissingNode() || (answer.isNull() && Json.isBlank(toolCallsPath.in(json)))) {
        throw nothingAt(
            answerPath.get(), json.isObject() ? "has the keys " + keys(json) : "is not an object");
      }
    } else {
      boolean referenceHasAnswerKey =
          shape.keys().contains(ANSWER) && shape.keys().stream().allMatch(json::has);
      answer = json.has(ANSWER) && !referenceHasAnswerKey ? json.get(ANSWER) : json;
    }
    if (answerPath.isEmpty() && answer.isContainerNode() && !shape.takesWhole(answer)) {
      Optional<LikelyAnswer> likely = LikelyAnswer.in(answer);
      String prefix = json.has(ANSWER) ? ANSWER + "." : "";
      if (likely.isPresent()) {
        evidence.warn(
            "The reply's \"%s\" was taken as the answer; its keys are %s. Set response_path to choose."
                .formatted(prefix + likely.get().path(), keys(json)));
        likely.get().holders().forEach(inner -> ErrorOutput.refuse(inner, shape));
        evidence.toolCalls(likely.get().toolCalls());
        likely.get().holders().stream()
            .filter(inner -> !inner.equals(json))
            .forEach(inner -> USUAL.gather(inner, evidence));
        answer = likely.get().answer();
      } else if (!json.has(ANSWER)) {
        answer = json instanceof ObjectNode object ? object.deepCopy().remove(EVIDENCE_KEYS) : json;
        evidence.warn(
            Json.isBlank(answer)
                ? ""
                : "The reply is JSON with no \"answer\", and was graded whole; its keys are %s. Set response_path to where the answer is, or to $ for all of it."
                    .formatted(keys(json)));
      }
    }
    gather(json, evidence);
    if (evidence.build().toolCalls().isEmpty()
        && toolCallsPath.equals(USUAL.toolCallsPath)
        && !shape.takesWhole(json)) {
      StrayToolCalls.in(json)
          .forEach(
              (path, calls) ->
                  evidence
                      .toolCalls(calls.stream().map(ReplyReader::named).toList())
                      .warn(
                          "The reply's \""
                              + path
                              + "\" was taken as its tool calls. Set tool_calls_path to choose."));
    }
    return finish(
        Json.isBlank(answer) && !shape.takesWhole(answer) ? "" : Json.text(answer),
        evidence,
        shape);
  }

  private void gather(JsonNode json, Evidence.Builder evidence) {
    JsonNode context = contextPath.in(json);
    if (!context.isMissingNode() && !context.isNull()) {
      // Ollama's "context" is the conversation as token numbers.
      evidence.context(context.path(0).isNumber() ? List.of() : Answer.passages(context));
    } else if (!contextPath.equals(USUAL.contextPath)) {
      evidence.warn(
          "The reply has nothing at "
              + contextPath
              + ", so the judge saw no context. Check context_path.");
    } else {
      SOURCE_KEYS.stream()
          .filter(key -> !Json.isBlank(json.path(key)))
          .findFirst()
          .ifPresent(
              key ->
                  evidence.warn(
                      "The reply's \"%1$s\" did not reach the judge. If it is what the target retrieved, set context_path: %1$s."
                          .formatted(key)));
    }
    JsonNode calls = toolCallsPath.in(json);
    if (calls.isMissingNode() && !toolCallsPath.equals(USUAL.toolCallsPath)) {
      evidence.warn(
          "The reply has nothing at "
              + toolCallsPath
              + ", which was read as no tool calls. Check tool_calls_path.");
    }
    evidence.toolCalls(Answer.items(calls).map(ToolCall::of).map(ReplyReader::named).toList());
    evidence.thinking(Messages.thinking(json)).traceUrl(Json.text(json.path("trace_url")));
    evidence.usage(Completion.tokensIn(json.has("usage") ? json.get("usage") : json));
    Optional.of(json.path("cost").asText())
        .filter(cost -> cost.matches("\\d{1,12}(\\.\\d{1,30})?([eE]-\\d\\d?)?"))
        .map(BigDecimal::new)
        .ifPresent(evidence::cost);
    Optional.of(json.path("latency_ms"))
        .filter(JsonNode::isNumber)
        .ifPresent(millis -> evidence.latency(Duration.ofMillis(millis.asLong())));
    evidence.cutOff(
        json.path("cut_off").asBoolean()
            || Stream.of("finish_reason", "stop_reason", "done_reason", "finishReason")
                .anyMatch(
                    key ->
                        Completion.Ending.of(json.path(key).asText())
                            != Completion.Ending.COMPLETE));
  }

  private static ObjectNode named(ToolCall call) {
    if (call.name().isBlank()) {
      throw CallFailedException.ofRow(
          "unreadable",
          "A tool call in the reply has no \"name\", so what it called can't be checked. Write each"
              + " as {\"name\": …, \"arguments\": {…}}.");
    }
    return call.toJson();
  }

  /**
   * The last step for every target: thinking is set aside, and there must be something left to
   * grade.
   */
  private static Reply finish(String text, Evidence.Builder gathered, AnswerShape shape) {
    Thinking parted = Thinking.partOf(text);
    Evidence evidence = gathered.thinking(parted.thoughts()).build();
    JsonNode inner =
        parted.answer().startsWith("{")
            ? Json.parseOrMissing(parted.answer())
            : MissingNode.getInstance();
    if (inner.has(ANSWER)
        && (inner.has("context") || inner.has("tool_calls"))
        && !shape.takesWhole(inner)) {
      return USUAL.value(inner, shape).with(own -> own.add(evidence));
    }
    if (parted.answer().isBlank() && evidence.toolCalls().isEmpty()) {
      throw evidence.wasCutOff()
          ? CallFailedException.ofRow(
              "truncated",
              "The reply was cut off before any answer. Raise the target's limit on tokens.")
          : CallFailedException.ofRow(
              "empty",
              evidence.thinking() == null
                  ? "The reply has no answer and no tool calls."
                  : "The reply has only thinking, and no answer: "
                      + Texts.shorten(evidence.thinking(), 300));
    }
    Reply reply = new Reply(parted.answer(), evidence);
    return evidence.wasCutOff()
        ? reply.with(
            marked ->
                marked.warn("The answer was cut off before its end, and was graded as it stood."))
        : reply;
  }

  private static CallFailedException nothingAt(ValuePath path, String found) {
    return CallFailedException.ofRow(
        "unreadable",
        "The reply has nothing at %s; it %s. Check response_path.".formatted(path, found));
  }

  private static List<String> keys(JsonNode json) {
    return (json.isArray() ? json.path(0) : json)
        .propertyStream()
        .limit(20)
        .map(Map.Entry::getKey)
        .toList();
  }

  private static String withoutMark(String text) {
    return text.startsWith("\uFEFF") ? text.substring(1) : text;
  }
}
