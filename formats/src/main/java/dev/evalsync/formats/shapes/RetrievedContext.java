package dev.evalsync.formats.shapes;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.columns.ColumnNames;
import dev.evalsync.formats.columns.JsonPaths;
import dev.evalsync.formats.columns.Reading;
import dev.evalsync.formats.columns.RowBuilder;
import dev.evalsync.formats.columns.ToolShape;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.List;

/** Gives a row's passages the name {@code context}, under which the judge finds them. */
final class RetrievedContext implements ToolShape {
  private static final String CONTEXT = Example.CONTEXT;
  private static final List<String> NAMES =
      List.of(
          CONTEXT,
          "retrieval_context",
          "retrieved_contexts",
          "retrieved_context",
          "contexts",
          "reference_contexts");

  @Override
  public void complete(RowBuilder row, Reading reading) {
    if (row.unused().isEmpty() || row.metadata().has(CONTEXT)) {
      return;
    }
    for (String name : NAMES) {
      for (String column : row.unused().keySet()) {
        JsonNode passages = row.source().path(column);
        if (ColumnNames.normalize(column).equals(name) && !Json.isBlank(passages)) {
          if (!column.equals(CONTEXT)) {
            row.setOther(CONTEXT, JsonPaths.unpacked(passages));
          }
          row.unused().remove(column);
          reading.took(CONTEXT, column);
          return;
        }
      }
    }
  }
}
