package dev.evalsync.formats.columns;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Optional;

/**
 * What evalsync knows about the rows of one evaluation tool, beyond the usual {@link ColumnNames}.
 *
 * <p>Files don't say which tool wrote them, so every shape sees every row, and acts only when it
 * finds its tool's keys. A shape overrides the steps that it needs; they run in the order below.
 */
public interface ToolShape {
  /** Whether this is one of the tool's rows, although no column has a usual name for the input. */
  default boolean isRow(JsonNode value) {
    return false;
  }

  /** The key under which the tool nests the whole row. Edits go there too. */
  default Optional<String> wrapperKey() {
    return Optional.empty();
  }

  /**
   * The row, or the rows that it stands for, in a form that plain columns can describe. The given
   * row must not be changed.
   */
  default List<ObjectNode> rewrite(ObjectNode row, Reading reading) {
    return List.of(row);
  }

  /** Claims the tool's own columns, before any part is looked for by its usual names. */
  default void claimColumns(ColumnMapping columns) {}

  /** Claims columns once the input is known, and before the reference is looked for. */
  default void claimAfterInput(ColumnMapping columns) {}

  /** Claims columns that nothing else wanted. Those that remain become metadata. */
  default void claimLeftovers(ColumnMapping columns) {}

  /** Finishes a row whose columns have been filled in. */
  default void complete(RowBuilder row, Reading reading) {}

  /** The key under which an edit creates this row's metadata, if the tool has its own. */
  default Optional<String> metadataKey(JsonNode row) {
    return Optional.empty();
  }
}
