package dev.evalsync.judge.targets;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.judge.models.ChatModel;
import dev.evalsync.schemas.Json;
import java.util.List;
import java.util.Optional;

/** A chat model as the system under test. */
public record ChatTarget(ChatModel model) implements Target {
  @Override
  public Optional<Answer> answer(String id, ObjectNode inputs, int repetition) {
    ChatModel.Completion reply = model.complete(messages(inputs), Optional.empty());
    return Optional.of(new Answer(reply.text(), List.of(), reply.toolCalls()));
  }

  private static ArrayNode messages(ObjectNode inputs) {
    JsonNode lone = inputs.size() == 1 ? inputs.elements().next() : inputs;
    if (lone instanceof ArrayNode chat && chat.path(0).has("role")) {
      return chat;
    }
    return Json.array()
        .add(
            Json.object()
                .put("role", "user")
                .put("content", Json.text(lone.isTextual() ? lone : inputs)));
  }
}
