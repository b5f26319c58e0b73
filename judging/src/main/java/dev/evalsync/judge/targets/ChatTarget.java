package dev.evalsync.judge.targets;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.judge.models.ChatModel;
import dev.evalsync.judge.models.ChatRequest;
import dev.evalsync.judge.models.Completion;
import dev.evalsync.schemas.json.Json;
import java.util.List;
import java.util.Optional;

/**
 * A chat model as the system under test.
 *
 * @param system a system message to put first
 * @param prompt makes the user's message from the inputs
 */
public record ChatTarget(ChatModel model, Optional<String> system, Optional<Template> prompt)
    implements Target {

  /** A refusal or a reply that was cut short is still the target's answer, and is judged as one. */
  @Override
  public Optional<Answer> answer(String id, ObjectNode inputs, int repetition) {
    ChatRequest chat = ChatRequest.of(messages(inputs));
    Completion reply = model.complete(chat);
    reply.requireWholePrompt(chat);
    if (reply.text().isBlank() && reply.toolCalls().isEmpty()) {
      throw switch (reply.ending()) {
        case REFUSED -> CallFailedException.ofRow("refused", "The model refused, with no text.");
        case TRUNCATED ->
            CallFailedException.ofRow(
                "truncated",
                "The model ran out of tokens before any text; raise the cap under parameters.");
        case COMPLETE -> CallFailedException.ofRow("empty", "The model's reply has no text.");
      };
    }
    return Optional.of(new Answer(reply.text(), List.of(), reply.toolCalls()));
  }

  private ArrayNode messages(ObjectNode inputs) {
    ArrayNode messages = Json.array();
    system.ifPresent(text -> messages.add(ChatRequest.message("system", text)));
    if (prompt.isPresent()) {
      return messages.add(ChatRequest.message("user", prompt.get().text(inputs)));
    }
    if (inputs.size() == 1
        && inputs.elements().next() instanceof ArrayNode chat
        && chat.path(0).has("role")) {
      return messages.addAll(chat);
    }
    return messages.add(ChatRequest.message("user", Template.plain(inputs)));
  }
}
