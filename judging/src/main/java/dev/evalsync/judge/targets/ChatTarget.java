package dev.evalsync.judge.targets;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.judge.conversation.Conversation;
import dev.evalsync.judge.models.ChatModel;
import dev.evalsync.judge.models.ChatRequest;
import dev.evalsync.judge.models.Messages;
import dev.evalsync.schemas.DataUrls;
import dev.evalsync.schemas.runs.Evidence;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import okhttp3.Request;

/**
 * A chat model as the system under test.
 *
 * @param system a system message to put first
 * @param prompt makes the user's message from the inputs
 */
public record ChatTarget(ChatModel model, Optional<PromptText> system, Optional<PromptText> prompt)
    implements Target {
  /** A refusal or a reply that was cut short is still the target's answer, and is judged as one. */
  @Override
  public Optional<Reply> answer(Request request) {
    Conversation own = Conversation.of(request.inputs());
    Optional<Template> template = prompt.map(text -> new Template(text.at(request.version())));
    List<ObjectNode> messages =
        new ArrayList<>(template.map(text -> filled(text, own, request)).orElseGet(own::messages));
    system.ifPresent(text -> messages.add(0, Messages.of("system", text.at(request.version()))));
    ChatRequest chat = ChatRequest.of(messages, own.tools());
    ChatModel.Call call = model.complete(chat);
    call.completion().requireWholePrompt(chat);

    Evidence.Builder evidence = new Evidence.Builder().measured(call.took());
    call.cost().ifPresent(evidence::cost);
    if (system.isPresent() || prompt.isPresent()) {
      evidence.messages(messages);
    }
    if (template.isPresent() && !template.get().showsInputs() && !own.hasHistory()) {
      evidence.warn(
          "The target's prompt has no placeholder, so the row's question was not sent. Write one"
              + " with double braces, as in {{input}}.");
    }
    if (prompt.isEmpty() && !own.unsent().isEmpty()) {
      evidence.warn(
          "The inputs %s stand beside a conversation, and were not sent to the target. To send them, use them in the target's prompt."
              .formatted(own.unsent()));
    }
    return Optional.of(ReplyReader.USUAL.completion(call.completion(), evidence, request.shape()));
  }

  /** The history comes before the filled prompt, unless the prompt has a place for it. */
  private static List<ObjectNode> filled(Template prompt, Conversation own, Request request) {
    ObjectNode inputs = request.inputs();
    List<ObjectNode> before =
        new ArrayList<>(
            prompt.showsHistory(inputs) || !own.hasHistory() ? List.of() : own.earlier());
    String question = prompt.text(request);
    if (!before.isEmpty()
        && Messages.role(before.get(before.size() - 1)).equals("user")
        && question.contains(Messages.text(before.get(before.size() - 1).path("content")))) {
      before.remove(before.size() - 1);
    }
    return own.withQuestion(before, DataUrls.leftOut(question));
  }
}
