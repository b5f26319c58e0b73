package dev.evalsync.judge.models;

import java.util.List;

/** What a model replied, without its thinking where the server keeps that apart. */
public record Completion(String text, List<ToolCall> toolCalls, Ending ending, long tokens) {

  /** Why the model stopped. */
  public enum Ending {
    COMPLETE,
    TRUNCATED,
    REFUSED
  }
}
