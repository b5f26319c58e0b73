package dev.evalsync.formats.shapes;

import dev.evalsync.formats.columns.ColumnMapping;
import dev.evalsync.formats.columns.ToolShape;
import java.util.stream.Stream;

/** Ragas, whose rows hold what the model replied beside what it should reply. */
final class RagasShape implements ToolShape {

  @Override
  public void claimColumns(ColumnMapping columns) {
    if (Stream.of("contexts", "retrieved_contexts", "user_input").anyMatch(columns::hasColumn)) {
      columns.expectRecordedReply();
    }
    // In the older layout, which has "contexts", the model's reply is called "answer".
    if (columns.hasColumn("contexts")) {
      columns.excludeFromReference("answer");
    }
  }
}
