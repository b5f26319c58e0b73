package dev.evalsync.judge.targets;

import dev.evalsync.judge.conversation.Conversation;
import dev.evalsync.schemas.runs.Evidence;
import java.util.Optional;

/** Targets that call nothing. They show what a dataset's graders make of a useless answer. */
public enum TrivialTarget implements Target {
  /** Answers with the input. */
  ECHO,
  /** Answers with the empty text. */
  NOOP;

  @Override
  public Optional<Reply> answer(Request request) {
    return Optional.of(
        new Reply(
            this == ECHO ? Conversation.loneValueOrAll(request.inputs()) : "", Evidence.NONE));
  }
}
