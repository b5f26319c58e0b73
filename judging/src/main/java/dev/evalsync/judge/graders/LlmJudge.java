package dev.evalsync.judge.graders;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.judge.models.ChatModel;
import dev.evalsync.judge.models.ChatRequest;
import dev.evalsync.judge.models.Completion;
import dev.evalsync.judge.models.Messages;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.schemas.DataUrls;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Asks a model whether the answer meets the criteria. */
public final class LlmJudge implements Judge {
  private static final int MAX_ASKS = 3;
  private static final int CAP_GROWTH = 4;

  private final ChatModel model;
  private final JudgePrompt prompt;
  private final int maxTokens;
  private final String name;
  private final String identity;
  private final Optional<ObjectNode> verdictSchema = Optional.of(JudgePrompt.verdictSchema());
  // The token cap that last sufficed. A model that thinks at length would otherwise be cut off,
  // and paid for, on every row.
  private final AtomicInteger workingCap;

  /** {@code maxTokens} caps the first reply; one that is cut off is asked for again with more. */
  public LlmJudge(ChatModel model, JudgePrompt prompt, int maxTokens) {
    this.model = model;
    this.prompt = prompt;
    this.maxTokens = maxTokens;
    this.workingCap = new AtomicInteger(maxTokens);
    String wording = Hashes.sha256(prompt.instructions());
    this.name = model.name() + prompt.label().map(label -> " (prompt " + label + ")").orElse("");
    this.identity = model.identity() + wording;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public String identity() {
    return identity;
  }

  @Override
  public Grade grade(
      Example row, Answer answer, int repetition, VerdictCache cache, Spending spending) {
    ObjectNode material = prompt.material(row, answer);
    Optional<OwnPrompt> own = OwnPrompt.on(row);
    String data =
        DataUrls.leftOut(own.map(OwnPrompt::toString).orElseGet(() -> Json.write(material)));
    String key = Hashes.sha256(identity + "\n" + repetition + "\n" + data + "\n" + row.id());
    Optional<Grade.Scored> known = cache.get(key);
    if (known.isPresent()) {
      spending.cacheHit();
      return known.get();
    }
    List<ObjectNode> messages =
        List.of(Messages.of("system", prompt.instructions()), Messages.of("user", data));
    Grade.Scored verdict =
        own.isPresent()
            ? ask(
                List.of(Messages.of("user", own.get().text())),
                Optional.empty(),
                own.get()::read,
                spending)
            : ask(
                messages,
                verdictSchema,
                reply -> VerdictParser.read(reply, () -> data + Json.valuesText(material)),
                spending);
    cache.put(key, verdict);
    return verdict;
  }

  private Grade.Scored ask(
      List<ObjectNode> messages,
      Optional<ObjectNode> schema,
      Function<String, Grade.Scored> parser,
      Spending spending) {
    int cap = workingCap.get();
    CallFailedException failure = null;
    for (int ask = 0; ask < MAX_ASKS; ask++) {
      Completion reply =
          complete(
              new ChatRequest(
                  messages, Json.object(), schema, OptionalInt.of(cap), OptionalDouble.of(0)),
              spending,
              failure);
      if (reply.ending() == Completion.Ending.REFUSED) {
        throw CallFailedException.ofRow(
            "refused", "The judge refused to grade. " + VerdictParser.shown(reply.text()));
      }
      if (reply.ending() == Completion.Ending.TRUNCATED) {
        String message = "The judge's reply was cut off at %s. Raise judge.max_tokens.";
        failure =
            CallFailedException.ofRow("truncated", message.formatted(Texts.count(cap, "token")));
        cap = Math.min(cap * CAP_GROWTH, maxTokens * CAP_GROWTH * CAP_GROWTH);
        continue;
      }
      try {
        Grade.Scored verdict = parser.apply(reply.text());
        // Only the first increase is kept: a server may refuse the largest cap on a longer row.
        workingCap.accumulateAndGet(Math.min(cap, maxTokens * CAP_GROWTH), Math::max);
        return verdict;
      } catch (CallFailedException e) {
        failure = e;
      }
    }
    throw requireNonNull(failure);
  }

  private Completion complete(
      ChatRequest chat, Spending spending, @Nullable CallFailedException earlier) {
    try {
      Completion reply = spending.pay(() -> model.complete(chat)).completion();
      reply.requireWholePrompt(chat);
      return reply;
    } catch (CallFailedException e) {
      // If the server refuses the larger cap, the cut is still what went wrong.
      throw earlier != null && (e.blame() == CallFailedException.Blame.ROW || e.rejected())
          ? earlier
          : e;
    }
  }
}
