package dev.evalsync.judge.targets;

import dev.evalsync.judge.conversation.Conversation;
import dev.evalsync.judge.models.Attempt;
import dev.evalsync.judge.models.Endpoint;
import dev.evalsync.judge.models.Messages;
import java.util.Optional;
import okhttp3.Request;

/** A team's own service as the system under test. */
public record HttpTarget(Endpoint endpoint, Template body, ReplyReader reader) implements Target {
  @Override
  public Optional<Reply> answer(Request request) {
    Attempt.Answered reply = endpoint.post(body.json(request));
    String text = new SecretFilter(endpoint.secrets()).apply(reply.body());
    boolean losesHistory =
        Conversation.of(request.inputs()).earlier().stream()
                .anyMatch(message -> Messages.role(message).equals("assistant"))
            && !body.showsHistory(request.inputs());
    return Optional.of(
        reader
            .body(text, request.shape())
            .with(
                evidence ->
                    evidence
                        .measured(reply.took())
                        .warn(
                            text.equals(reply.body())
                                ? ""
                                : "The reply held a secret from headers_env, which was replaced"
                                    + " before grading.")
                        .warn(
                            losesHistory
                                ? "The earlier turns of the conversation were not sent to the"
                                    + " target. Add {{messages}} to its body."
                                : "")));
  }
}
