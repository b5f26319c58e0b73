package dev.evalsync.formats.shapes;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.columns.ColumnMapping;
import dev.evalsync.formats.columns.ColumnMapping.Role;
import dev.evalsync.formats.columns.ColumnNames;
import dev.evalsync.formats.columns.JsonPaths;
import dev.evalsync.formats.columns.Reading;
import dev.evalsync.formats.columns.RowBuilder;
import dev.evalsync.formats.columns.ToolShape;
import dev.evalsync.schemas.json.Json;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** DeepEval's goldens and test cases. */
final class DeepEvalShape implements ToolShape {

  private static final String METADATA = "additional_metadata";
  private static final String TURNS = "turns";

  /**
   * A conversational golden may have no turns, and older releases save them as "user: …|assistant:
   * …".
   */
  @Override
  public List<ObjectNode> rewrite(ObjectNode row, Reading reading) {
    if (!row.has("scenario") || !row.has(TURNS)) {
      return List.of(row);
    }
    ObjectNode plain = JsonPaths.without(row, List.of(TURNS));
    JsonNode turns = JsonPaths.unpacked(row.path(TURNS));
    if (turns.asText().matches("(?s)(user|assistant): .*")) {
      for (String turn : turns.asText().split("\\|(?=(user|assistant): )", -1)) {
        String[] parts = turn.split(": ", 2);
        plain
            .withArrayProperty(TURNS)
            .addObject()
            .put("role", parts[0])
            .put("content", parts[1].replaceFirst("(?s) \\[retrieval_context: .*]$", ""));
      }
    } else if (!Json.isBlank(turns)) {
      plain.set(TURNS, turns);
    }
    return List.of(plain);
  }

  @Override
  public void claimColumns(ColumnMapping columns) {
    columns.unclaimed().stream()
        .filter(key -> ColumnNames.normalize(key).equals(METADATA))
        .forEach(key -> columns.claim(key, Role.METADATA, key));
    if (columns.hasColumn("actual_output")) {
      columns.expectRecordedReply();
    }
  }

  @Override
  public void complete(RowBuilder row, Reading reading) {
    if (row.columns().isTakenFrom("input", "scenario") && !reading.isNamedByUser("input")) {
      reading.guess(
          "\"scenario\" is put to the target as it stands, since evalsync simulates no user. Pass"
              + " --field input=scenario to confirm it.");
    }
  }

  @Override
  public Optional<String> metadataKey(JsonNode row) {
    return Stream.of(
                "actual_output",
                "retrieval_context",
                "expected_tools",
                "tools_called",
                "expected_outcome",
                "source_file")
            .anyMatch(row::has)
        ? Optional.of(METADATA)
        : Optional.empty();
  }
}
