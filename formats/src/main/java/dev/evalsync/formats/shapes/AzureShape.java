package dev.evalsync.formats.shapes;

import dev.evalsync.formats.columns.Advice;
import dev.evalsync.formats.columns.ColumnMapping;
import dev.evalsync.formats.columns.JsonPaths;
import dev.evalsync.formats.columns.Reading;
import dev.evalsync.formats.columns.RowBuilder;
import dev.evalsync.formats.columns.ToolShape;
import java.util.stream.Stream;

/** Azure AI Evaluation, whose {@code response} is what the model replied to the {@code query}. */
final class AzureShape implements ToolShape {
  private static final String RESPONSE = "response";

  @Override
  public void claimColumns(ColumnMapping columns) {
    if (columns.hasColumn("query")
        || (columns.hasColumn("context") && !columns.hasColumn("instruction"))) {
      columns.excludeFromReference(RESPONSE);
    }
  }

  /**
   * A table of right answers can have the same two columns, and would be left with nothing to judge
   * by.
   */
  @Override
  public void complete(RowBuilder row, Reading reading) {
    ColumnMapping columns = row.columns();
    boolean alone =
        Stream.of("context", "label", "tool_calls").noneMatch(columns::hasColumn)
            && !columns.taken().containsKey("expected");
    if (alone && columns.hasColumn("query") && !reading.isNamedByUser("expected")) {
      JsonPaths.keyOf(row.source(), RESPONSE)
          .filter(row.unused()::containsKey)
          .ifPresent(
              key ->
                  reading.guess(
                      "\"%s\" is taken for what a model replied. Pass %s if it is the right answer, or --field expected= if it is not."
                          .formatted(key, Advice.flag("expected", key))));
    }
  }
}
