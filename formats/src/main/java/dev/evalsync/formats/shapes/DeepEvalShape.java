package dev.evalsync.formats.shapes;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.columns.ColumnMapping;
import dev.evalsync.formats.columns.ColumnMapping.Role;
import dev.evalsync.formats.columns.ColumnNames;
import dev.evalsync.formats.columns.Reading;
import dev.evalsync.formats.columns.RowBuilder;
import dev.evalsync.formats.columns.ToolShape;
import java.util.Optional;
import java.util.stream.Stream;

/** DeepEval's goldens and test cases. */
final class DeepEvalShape implements ToolShape {

  private static final String METADATA = "additional_metadata";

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
