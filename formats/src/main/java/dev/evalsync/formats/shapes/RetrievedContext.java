package dev.evalsync.formats.shapes;

import dev.evalsync.formats.columns.ColumnNames;
import dev.evalsync.formats.columns.JsonPaths;
import dev.evalsync.formats.columns.Reading;
import dev.evalsync.formats.columns.RowBuilder;
import dev.evalsync.formats.columns.ToolShape;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.Comparator;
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
    row.unused().keySet().stream()
        .filter(
            column ->
                row.source().has(column)
                    && NAMES.contains(ColumnNames.normalize(column))
                    && !Json.isBlank(row.source().path(column)))
        .min(Comparator.comparingInt(column -> NAMES.indexOf(ColumnNames.normalize(column))))
        .ifPresent(
            column -> {
              if (!column.equals(CONTEXT)) {
                row.setOther(CONTEXT, JsonPaths.unpacked(row.source().path(column)));
              }
              row.unused().remove(column);
              reading.took(CONTEXT, column);
            });
  }
}
