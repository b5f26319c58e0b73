package dev.evalsync.judge.models;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.stream.Collectors;

/**
 * What to ask a model.
 *
 * @param messages in the form of {@link Messages}
 * @param tools {@code tools} and {@code tool_choice} in OpenAI's form, or neither
 * @param schema a JSON Schema for the reply, where one is wanted
 */
public record ChatRequest(
    List<ObjectNode> messages,
    ObjectNode tools,
    Optional<ObjectNode> schema,
    OptionalInt maxTokens,
    OptionalDouble temperature) {
  /** The messages and tools, with all else left to the server. */
  public static ChatRequest of(List<ObjectNode> messages, ObjectNode tools) {
    return new ChatRequest(
        messages, tools, Optional.empty(), OptionalInt.empty(), OptionalDouble.empty());
  }

  /** The text of all messages, without their images and other parts. */
  String text() {
    return messages.stream()
        .map(message -> Messages.text(message.path("content")))
        .collect(Collectors.joining("\n"));
  }
}
