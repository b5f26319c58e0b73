package dev.evalsync.judge.targets;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.judge.conversation.MessageShapes;
import dev.evalsync.judge.models.Messages;
import dev.evalsync.judge.models.ToolCall;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Where the answer probably is, in JSON that does not say.
 *
 * @param path as {@code response_path} would name it
 * @param holders the objects on the way there, outermost first, which may hold evidence
 * @param toolCalls those that stand in a list of messages or of content blocks
 */
record LikelyAnswer(
    String path, JsonNode answer, List<JsonNode> holders, List<ObjectNode> toolCalls) {
  // Likeliest first. "message" and "result" come late, since they often hold only "ok".
  private static final List<String> KEYS =
      List.of(
          "answer",
          "final_answer",
          "final_output",
          "response",
          "reply",
          "output",
          "output_text",
          "generated_text",
          "completion",
          "choices",
          "candidates",
          "messages",
          "text",
          "content",
          "parts",
          "data",
          "body",
          "result",
          "message");

  static Optional<LikelyAnswer> in(JsonNode json) {
    if (json.isArray()) {
      return inList(json);
    }
    List<LikelyAnswer> found =
        KEYS.stream()
            .filter(json::has)
            .flatMap(
                key ->
                    under(json.get(key), !json.path("tool_calls").isEmpty())
                        .map(inner -> inner.below(key, json))
                        .stream())
            .toList();
    return found.stream()
        .filter(likely -> likely.path().endsWith(".answer"))
        .findFirst()
        .or(() -> found.stream().findFirst());
  }

  private static Optional<LikelyAnswer> under(JsonNode value, boolean mayBeNull) {
    if (value.isContainerNode()) {
      return in(value);
    }
    return value.isTextual() || value.isNumber() || (value.isNull() && mayBeNull)
        ? Optional.of(new LikelyAnswer("", value, List.of(), List.of()))
        : Optional.empty();
  }

  /**
   * An agent's list of messages ends with its answer. Content blocks are joined, and of other lists
   * only a lone item is taken.
   */
  private static Optional<LikelyAnswer> inList(JsonNode list) {
    List<ObjectNode> messages = MessageShapes.messages(list).orElse(List.of());
    if (!messages.isEmpty()) {
      ObjectNode last = messages.get(messages.size() - 1);
      String text =
          Messages.role(last).equals("assistant") ? Messages.text(last.path("content")) : "";
      return Optional.of(
          new LikelyAnswer(
              "[-1].content", TextNode.valueOf(text), List.of(), callsSinceQuestion(messages)));
    }
    if (list.valueStream()
        .anyMatch(block -> block.path("type").asText().matches("(output_)?text|tool_use"))) {
      List<ObjectNode> calls =
          list.valueStream()
              .filter(block -> block.path("type").asText().equals("tool_use"))
              .map(block -> ToolCall.of(block).toJson())
              .toList();
      return Optional.of(
          new LikelyAnswer("[*].text", TextNode.valueOf(Messages.text(list)), List.of(), calls));
    }
    return list.size() == 1 && list.get(0).isObject()
        ? in(list.get(0)).map(inner -> inner.below("[0]", MissingNode.getInstance()))
        : Optional.empty();
  }

  private static List<ObjectNode> callsSinceQuestion(List<ObjectNode> messages) {
    List<ObjectNode> calls = new ArrayList<>();
    Map<String, ObjectNode> byId = new HashMap<>();
    for (ObjectNode message : messages) {
      if (Messages.role(message).equals("user")) {
        calls.clear();
      }
      for (JsonNode written : message.path("tool_calls")) {
        ObjectNode call = ToolCall.of(written).toJson();
        calls.add(call);
        byId.put(written.path("id").asText(), call);
      }
      Optional.ofNullable(byId.get(message.path("tool_call_id").asText("none")))
          .ifPresent(call -> call.set("result", message.path("content")));
    }
    return calls;
  }

  private LikelyAnswer below(String step, JsonNode holder) {
    String whole = step + (path.isEmpty() || path.startsWith("[") ? "" : ".") + path;
    return new LikelyAnswer(
        whole,
        answer,
        Stream.concat(Stream.of(holder).filter(JsonNode::isObject), holders.stream()).toList(),
        toolCalls);
  }
}
