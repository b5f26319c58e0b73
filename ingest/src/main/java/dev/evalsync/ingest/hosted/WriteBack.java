package dev.evalsync.ingest.hosted;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Writes what the sync rule sets into an item's metadata, and leaves all else as it is. */
public final class WriteBack {
  private final HostedRowReader rows;
  private final UnaryOperator<Example> rule;

  /**
   * What became of one item.
   *
   * @param item the item afterwards
   * @param before its row as last read
   * @param written the keys of metadata that were set, if any
   */
  public record Outcome(JsonNode item, Example before, ObjectNode written) {}

  public WriteBack(HostedRowReader rows, UnaryOperator<Example> rule) {
    this.rows = rows;
    this.rule = rule;
  }

  /** Whether the rule would change this row. */
  public boolean wanted(Example row) {
    return !changes(row).isEmpty();
  }

  /** What {@link #write} would do, were the item still as listed. */
  public Outcome plan(JsonNode item) {
    Example row = rows.row(item);
    ObjectNode changes = changes(row);
    if (changes.isEmpty()) {
      return new Outcome(item, row, changes);
    }
    JsonNode metadata = item.path("metadata");
    if (!metadata.isObject() && !Json.isBlank(metadata)) {
      throw new RowRefusedException(
          "Its metadata is not an object, so criteria have no place in it. Make it one.");
    }
    ObjectNode after = HostedDataset.object(item, "item");
    after.set("metadata", HostedDataset.object(metadata, "metadata").setAll(changes));
    return new Outcome(after, row, changes);
  }

  /**
   * Reads the item again and applies the rule to that, so no older copy replaces an edit.
   *
   * @return nothing if the item is gone
   * @throws RowRefusedException if this item can't be written, though others may
   */
  public Optional<Outcome> write(JsonNode listed) {
    return ReadModifyWrite.untilDone(
        () -> rows.store().fetch(HostedRowReader.id(listed)).map(this::writeFresh));
  }

  private Outcome writeFresh(JsonNode item) {
    Outcome outcome = plan(item);
    if (!outcome.written().isEmpty()) {
      rows.store().writeMetadata(item, (ObjectNode) outcome.item().path("metadata"));
    }
    return outcome;
  }

  private ObjectNode changes(Example row) {
    ObjectNode changes = Json.object();
    rule.apply(row).metadata().properties().stream()
        .filter(field -> !field.getValue().equals(row.metadata().get(field.getKey())))
        .forEach(field -> changes.set(field.getKey(), field.getValue()));
    return changes;
  }
}
