package dev.evalsync.judge.targets;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.evalsync.judge.models.ToolCall;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.Evidence;
import dev.evalsync.schemas.runs.Result;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** A target's answer with its evidence, whole. As JSON it is a recorded answer. */
public record Reply(String answer, @JsonUnwrapped Evidence evidence) {
  public static Reply of(String answer) {
    return new Reply(answer, Evidence.NONE);
  }

  public static Reply of(Answer given) {
    Evidence.Builder evidence =
        new Evidence.Builder()
            .messages(given.messages())
            .toolCalls(given.toolCalls().stream().map(ToolCall::toJson).toList());
    return new Reply(
        given.text(),
        (given.context().isEmpty() ? evidence : evidence.context(given.context())).build());
  }

  /** The reply that a result was given for, as far as the result kept it. */
  public static Reply of(Result result) {
    return new Reply(requireNonNullElse(result.answer(), ""), result.evidence());
  }

  /** The reply with a change to its evidence. */
  public Reply with(UnaryOperator<Evidence.Builder> change) {
    return new Reply(answer, change.apply(evidence.toBuilder()).build());
  }

  /** What graders are given. Where the target brought no context, the row's own stands in. */
  public Answer forGrading(Example row) {
    List<String> context =
        Stream.of(
                requireNonNullElse(evidence.context(), List.<String>of()),
                Answer.passages(row.metadata().path("context")),
                Answer.passages(row.inputs().path("context")))
            .filter(passages -> !passages.isEmpty())
            .findFirst()
            .orElse(List.of());
    return new Answer(
        answer,
        context,
        evidence.toolCalls().stream().map(ToolCall::of).toList(),
        evidence.messages());
  }
}
