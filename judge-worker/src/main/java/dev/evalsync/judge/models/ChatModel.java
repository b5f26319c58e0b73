package dev.evalsync.judge.models;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Optional;

/** A model that answers chat messages. */
public interface ChatModel {
  /** The provider and the model, such as {@code openai:gpt-5}. */
  String name();

  /**
   * Asks once, or throws {@link CallFailedException}.
   *
   * @param messages objects with a {@code role} and {@code content}
   * @param schema a JSON Schema for the reply, where one is wanted
   */
  Completion complete(ArrayNode messages, Optional<ObjectNode> schema);

  /** What the model replied. */
  record Completion(String text, List<ToolCall> toolCalls, long tokens) {}
}
