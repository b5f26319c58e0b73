package dev.evalsync.judge.graders;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.schemas.Resources;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Criteria;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.FailureModes;
import java.util.Optional;

/**
 * What an LLM judge is told. A team can replace the guidance on how to grade; the frame, which
 * fences the data and fixes the reply's shape, stays.
 *
 * @param custom whether the guidance is a team's
 */
public record JudgePrompt(String instructions, boolean custom, FailureModes failureModes) {

  public static JudgePrompt of(Optional<String> guidance, FailureModes failureModes) {
    String grading = guidance.orElseGet(() -> Resources.text(JudgePrompt.class, "guidance-v1.txt"));
    String frame = Resources.text(JudgePrompt.class, "frame-v1.txt");
    return new JudgePrompt(
        grading.strip() + "\n\n" + frame.strip(), guidance.isPresent(), failureModes);
  }

  /** What the judge reads of a row and an answer. It is JSON, so no text can escape its quotes. */
  ObjectNode material(Example row, Answer answer) {
    ObjectNode material = Json.object().set("inputs", row.inputs());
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
