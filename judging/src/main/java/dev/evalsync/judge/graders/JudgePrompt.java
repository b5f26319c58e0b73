package dev.evalsync.judge.graders;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.judge.conversation.Conversation;
import dev.evalsync.judge.models.Messages;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.schemas.Resources;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Criteria;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.FailureModes;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * What an LLM judge is told. A team can replace the guidance on how to grade; the frame, which
 * fences the data and fixes the reply's shape, stays.
 *
 * @param label what tells it from the default in the judge's name
 */
public record JudgePrompt(String instructions, Optional<String> label, FailureModes failureModes) {
  /** The newest version of the built-in guidance, which is the default. */
  public static final int LATEST = 2;

  public static JudgePrompt builtIn(int version, FailureModes failureModes) {
    String guidance = Resources.text(JudgePrompt.class, "guidance-v" + version + ".txt");
    return new JudgePrompt(
        framed(guidance),
        version == LATEST ? Optional.empty() : Optional.of("v" + version),
        failureModes);
  }

  /** A team's own guidance. */
  public static JudgePrompt of(String guidance, FailureModes failureModes) {
    String instructions = framed(guidance);
    return new JudgePrompt(
        instructions, Optional.of(Hashes.sha256(instructions).substring(0, 8)), failureModes);
  }

  private static String framed(String guidance) {
    return guidance.strip() + "\n\n" + Resources.text(JudgePrompt.class, "frame-v1.txt").strip();
  }

  /** What the judge reads of a row and an answer. It is JSON, so no text can escape its quotes. */
  ObjectNode material(Example row, Answer answer) {
    ObjectNode material = Json.object();
    addWhatWasAsked(row.inputs(), answer, material);
    if (row.hasReference()) {
      material.set("reference", row.reference());
    }
    Criteria criteria = row.criteria();
    criteria.expectedBehavior().ifPresent(text -> material.put(Example.EXPECTED_BEHAVIOR, text));
    criteria
        .evaluationCriteria()
        .ifPresent(text -> material.put(Example.EVALUATION_CRITERIA, text));
    Optional<String> mode = criteria.failureMode();
    mode.ifPresent(name -> material.put(Example.FAILURE_MODE, name));
    mode.map(failureModes.meanings()::get)
        .ifPresent(meaning -> material.put("failure_mode_requires", meaning));
    return material.setAll(answer.toJson());
  }

  /** A conversation stands once, as messages, and so does context that came with the row. */
  private static void addWhatWasAsked(ObjectNode inputs, Answer answer, ObjectNode material) {
    Conversation own = Conversation.of(inputs);
    List<ObjectNode> messages =
        answer.messages().isEmpty() && own.hasHistory() ? own.messages() : answer.messages();
    ObjectNode shown = material.putObject("inputs").setAll(inputs);
    if (!answer.context().isEmpty()
        && answer.context().equals(Answer.passages(inputs.path("context")))) {
      shown.remove("context");
    }
    if (!messages.isEmpty()) {
      shown.remove(own.historyKeys());
    }
    String system =
        messages.stream()
            .filter(Messages::isSystem)
            .map(message -> Messages.text(message.path("content")))
            .collect(Collectors.joining("\n\n"));
    if (!system.isEmpty()) {
      material.put("system_prompt", system);
    }
    List<ObjectNode> chat =
        messages.stream().filter(message -> !Messages.isSystem(message)).toList();
    if (!chat.isEmpty() && (own.hasHistory() || !chat.equals(own.messages()))) {
      material.putArray("conversation").addAll(chat);
    }
  }

  /** The reason comes first, so that the model has reasoned before it scores. */
  static ObjectNode verdictSchema() {
    ObjectNode schema = Json.object().put("type", "object").put("additionalProperties", false);
    schema.putArray("required").add("reason").add("score");
    ObjectNode properties = schema.putObject("properties");
    properties.putObject("reason").put("type", "string");
    properties.putObject("score").put("type", "number");
    return schema;
  }
}
