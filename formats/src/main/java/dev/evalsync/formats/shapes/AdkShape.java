package dev.evalsync.formats.shapes;

import static dev.evalsync.formats.columns.JsonPaths.column;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.columns.ColumnNames;
import dev.evalsync.formats.columns.Reading;
import dev.evalsync.formats.columns.ToolShape;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Check;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The eval sets of Google's Agent Development Kit. Each turn of a case is a row. */
final class AdkShape implements ToolShape {
  @Override
  public boolean isRow(JsonNode value) {
    return (value.has("eval_id") || value.has("evalId")) && hasTurns(value);
  }

  private static boolean hasTurns(JsonNode value) {
    return !column(value.path("conversation").path(0), "user_content").isMissingNode()
        || column(value, "conversation_scenario").isObject();
  }

  @Override
  public List<ObjectNode> rewrite(ObjectNode row, Reading reading) {
    if (!isRow(row)) {
      return List.of(row);
    }
    reading.allowNoExtraKeys("Google ADK");
    reading.allowNoInput();
    reading.took("id", "eval_id");
    reading.took("input", "user_content");
    JsonNode conversation = row.path("conversation");
    if (conversation.isEmpty()) {
      return List.of(scenario(row));
    }
    reading.took("expected", "final_response");
    reading.took(Check.KEY, "intermediate_data");
    if (conversation.size() > 1) {
      reading.guess(
          "Each turn of a conversation is a row. The target gets the user's earlier turns without"
              + " the replies to them, which are expectations.");
    }
    List<ObjectNode> rows = new ArrayList<>();
    Turns turns = new Turns();
    for (JsonNode turn : conversation) {
      boolean last = rows.size() == conversation.size() - 1;
      ObjectNode plain = shared(row, last ? "" : "-turn-" + (rows.size() + 1));
      JsonNode parts = column(turn, "user_content").path("parts");
      turns.add("user", Turns.text(parts));
      plain.set("inputs", turns.inputs());
      if (parts
          .valueStream()
          .anyMatch(
              part ->
                  column(part, "inline_data").isObject() || column(part, "file_data").isObject())) {
        plain.put("metadata." + Example.UNSENT_FILES, "an attachment");
      }
      plain.put(Example.EXPECTED, Turns.text(column(turn, "final_response").path("parts")));
      List<Check> checks =
          new ArrayList<>(toolCheck(column(turn, "intermediate_data")).stream().toList());
      JsonNode state = column(row, "final_session_state");
      if (last && !state.isEmpty()) {
        checks.add(
            Check.of("final_session_state", state)
                .unchecked(
                    "ADK's final_session_state is not checked, as evalsync sees only the answer."
                        + " Check it with ADK."));
      }
      if (!checks.isEmpty()) {
        plain.set(Check.KEY, Check.toJson(checks));
      }
      addRubrics(plain, row, turn);
      rows.add(plain);
    }
    return rows;
  }

  /** What all rows of a case have: its id, and the keys that are not read. */
  private static ObjectNode shared(ObjectNode row, String idSuffix) {
    ObjectNode plain = Json.object().put("id", Json.text(column(row, "eval_id")) + idSuffix);
    Set<String> read = Set.of("id", "eval_id", "conversation", "rubrics", "final_session_state");
    row.forEachEntry(
        (key, value) -> {
          if (!read.contains(ColumnNames.normalize(key)) && !value.isNull()) {
            plain.set(key, value);
          }
        });
    return plain;
  }

  private static ObjectNode scenario(ObjectNode row) {
    JsonNode scenario = column(row, "conversation_scenario");
    ObjectNode plain = shared(row, "").put("input", column(scenario, "starting_prompt").asText());
    Check plan =
        Check.of("conversation_plan", column(scenario, "conversation_plan"))
            .unchecked(
                "ADK's conversation_scenario is not checked, as evalsync simulates no user. Write"
                    + " the turns out.");
    addRubrics(plain, row, MissingNode.getInstance());
    return plain.set(Check.KEY, Check.toJson(List.of(plan)));
  }

  /** ADK expects exactly the listed calls, in their order. */
  private static Optional<Check> toolCheck(JsonNode data) {
    JsonNode uses = column(data, "tool_uses");
    JsonNode events = column(data, "invocation_events");
    if (!uses.isArray() && !events.isArray()) {
      return Optional.empty();
    }
    Stream<JsonNode> inEvents =
        events
            .valueStream()
            .flatMap(event -> event.at("/content/parts").valueStream())
            .map(part -> column(part, "function_call"))
            .filter(JsonNode::isObject);
    List<JsonNode> calls = Stream.concat(uses.valueStream(), inEvents).toList();
    return ExpectedTools.check(calls, true)
        .or(() -> Optional.of(Check.of(Check.TOOL_CALLS, Json.array().addAll(calls))));
  }

  private static void addRubrics(ObjectNode plain, JsonNode evalCase, JsonNode turn) {
    String rubrics =
        Stream.of(evalCase, turn)
            .flatMap(one -> one.path("rubrics").valueStream())
            .map(rubric -> column(column(rubric, "rubric_content"), "text_property").asText())
            .collect(Collectors.joining("\n"));
    if (!rubrics.isBlank()) {
      plain.put(Example.EVALUATION_CRITERIA, rubrics);
    }
  }
}
