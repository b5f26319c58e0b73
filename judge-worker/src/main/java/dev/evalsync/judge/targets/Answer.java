package dev.evalsync.judge.targets;

import dev.evalsync.judge.models.ToolCall;
import java.util.List;

/** What the target replied, with what it retrieved and the tools it called. */
public record Answer(String text, List<String> context, List<ToolCall> toolCalls) {
  public static Answer of(String text) {
    return new Answer(text, List.of(), List.of());
  }
}
