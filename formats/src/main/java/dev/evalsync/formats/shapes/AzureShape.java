package dev.evalsync.formats.shapes;

import dev.evalsync.formats.columns.ColumnMapping;
import dev.evalsync.formats.columns.ToolShape;

/** Azure AI Evaluation, whose {@code response} is what the model replied to the {@code query}. */
final class AzureShape implements ToolShape {
  @Override
  public void claimColumns(ColumnMapping columns) {
    if (columns.hasColumn("query")
        || (columns.hasColumn("context") && !columns.hasColumn("instruction"))) {
      columns.expectRecordedReply();
    }
  }
}
