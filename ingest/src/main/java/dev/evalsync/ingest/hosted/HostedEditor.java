package dev.evalsync.ingest.hosted;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.RowAppender;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.rows.RowChangedException;
import dev.evalsync.schemas.rows.RowEdit;
import java.util.Optional;

/**
 * Writes a person's edit to the item that holds the row, unless someone has changed it there since.
 */
public record HostedEditor(HostedRowReader rows) {
  /** Throws {@link InvalidInputException} with the reason, if the item can't take the edit. */
  public void write(String id, RowEdit edit) {
    if (edit.tags() != null) {
      throw new InvalidInputException(
          rows.hosted().name() + " has no place for tags. Leave them as they are.");
    }
    try {
      ReadModifyWrite.untilDone(
          () -> writeTo(find(id).orElseThrow(() -> new RowChangedException(id)), edit));
    } catch (RowRefusedException e) {
      throw new InvalidInputException(String.valueOf(e.getMessage()), e);
    }
  }

  /**
   * An item that was published from elsewhere has an id of the vendor's, and keeps the row's in its
   * marker.
   */
  private Optional<JsonNode> find(String id) {
    HostedDataset hosted = rows.hosted();
    return hosted.list().stream()
        .filter(
            item ->
                PublishMarker.on(item)
                    .map(PublishMarker::id)
                    .orElseGet(() -> HostedRowReader.id(item))
                    .equals(id))
        .findFirst()
        .flatMap(item -> hosted.fetch(HostedRowReader.id(item)));
  }

  private ObjectNode writeTo(JsonNode item, RowEdit edit) {
    HostedDataset hosted = rows.hosted();
    String wanted = RowAppender.contentHash(edit.applyUnlessChanged(rows.row(item)));
    ObjectNode keys =
        hosted.waysToHold(item, edit.applyTo(hosted.publishedRow(item))).stream()
            .filter(
                way ->
                    RowAppender.contentHash(
                            rows.row(HostedDataset.asObject(item, "item").setAll(way)))
                        .equals(wanted))
            .findFirst()
            .orElseThrow(
                () ->
                    new RowRefusedException(
                        "The row would not read back from "
                            + hosted.name()
                            + " as it was edited. Edit it there."));
    hosted.write(item, keys);
    return keys;
  }
}
