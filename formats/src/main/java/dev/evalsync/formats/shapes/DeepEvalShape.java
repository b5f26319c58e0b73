package dev.evalsync.formats.shapes;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.columns.ColumnMapping;
import dev.evalsync.formats.columns.ColumnMapping.Role;
import dev.evalsync.formats.columns.ColumnNames;
import dev.evalsync.formats.columns.ToolShape;
import java.util.Optional;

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
  public Optional<String> metadataKey(JsonNode row) {
    return row.has("actual_output") || row.has("retrieval_context")
        ? Optional.of(METADATA)
        : Optional.empty();
  }
}
