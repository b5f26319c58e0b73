package dev.evalsync.judge.targets;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.judge.conversation.Conversation;
import dev.evalsync.judge.models.Messages;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.Evidence;
import dev.evalsync.schemas.runs.TestedVersion;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** Asks a target about a row: once, or turn by turn where the row lists {@code turns}. */
public final class TargetCaller implements AutoCloseable {
  private final String name;
  private final Target target;
  private final SharedFailure watched;

  /** {@code name} is what reports call the target. */
  public TargetCaller(String name, Target target) {
    this.name = name;
    this.target = target;
    this.watched = new SharedFailure(target);
  }

  public String name() {
    return name;
  }

  /**
   * The reply, or nothing when the target has none for this row. Throws {@link
   * CallFailedException}.
   *
   * @param outages makes each call, and may wait and make it again
   */
  public Optional<Reply> ask(
      Example row,
      int repetition,
      Optional<TestedVersion> version,
      Function<Supplier<Optional<Reply>>, Optional<Reply>> outages) {
    AnswerShape shape = AnswerShape.of(row);
    if (!target.isLive()) {
      return outages.apply(
          () -> target.answer(new Target.Request(row.id(), row.inputs(), repetition, shape)));
    }
    Function<ObjectNode, Optional<Reply>> call =
        inputs ->
            outages.apply(
                () ->
                    watched.answer(
                        new Target.Request(row.id(), inputs, repetition, shape, version)));
    Conversation own = Conversation.of(row.inputs());
    return own.turns().isEmpty() ? call.apply(row.inputs()) : inTurn(row.inputs(), own, call);
  }

  /**
   * Each turn's inputs are the row's, with the chat so far as {@code messages} and the question as
   * {@code input}.
   */
  private static Optional<Reply> inTurn(
      ObjectNode rowInputs, Conversation own, Function<ObjectNode, Optional<Reply>> call) {
    List<ObjectNode> chat = new ArrayList<>(own.earlier());
    ArrayNode turnsSoFar = Json.array();
    Evidence.Builder evidence = new Evidence.Builder();
    String answer = "";
    for (String turn : own.turns()) {
      if (!turnsSoFar.isEmpty()) {
        chat.add(Messages.of("assistant", answer));
      }
      chat.add(Messages.of("user", turn));
      ObjectNode inputs = Json.object().<ObjectNode>setAll(rowInputs).remove(own.historyKeys());
      inputs.putIfAbsent("input", TextNode.valueOf(turn));
      inputs.set(Conversation.TURNS, turnsSoFar.add(turn).deepCopy());
      inputs.putArray(Conversation.MESSAGES).addAll(chat);
      Reply reply = call.apply(inputs).orElseThrow();
      evidence.add(reply.evidence());
      if (reply.evidence().messages().isEmpty()) {
        evidence.messages(List.copyOf(chat));
      }
      // A model's server refuses an empty message, and the tools were not run.
      answer =
          reply.answer().isBlank() && turnsSoFar.size() < own.turns().size()
              ? Json.write(Json.array().addAll(reply.evidence().toolCalls()))
              : reply.answer();
    }
    return Optional.of(new Reply(answer, evidence.build()));
  }

  @Override
  public void close() {
    target.close();
  }

  /** See {@link Target#storedAnswers}. */
  public int storedAnswers() {
    return target.storedAnswers();
  }
}
