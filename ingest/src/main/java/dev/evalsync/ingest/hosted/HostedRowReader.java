package dev.evalsync.ingest.hosted;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.Location;
import dev.evalsync.formats.Problem;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.rows.Example;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;

/** A store's items, read as rows. */
public record HostedRowReader(HostedDataset store, DatasetReader reader) {
  /** The items, and their rows in the same order. */
  public record Contents(List<JsonNode> items, Dataset dataset) {
    /** Names the rows' content, whatever the order in which they were listed. */
    String revision() {
      return Hashes.sha256(
              dataset.examples().stream()
                  .map(row -> Hashes.of(row.toJson()))
                  .sorted()
                  .collect(Collectors.joining()))
          .substring(0, 12);
    }
  }

  public Contents read() {
    return read(store.list());
  }

  /** Puts the items in order of age, which an edit does not change. */
  Contents read(List<JsonNode> listed) {
    List<JsonNode> items =
        listed.stream()
            .sorted(
                Comparator.comparing(
                        (JsonNode item) ->
                            item.path("created_at").asText() + item.path("createdAt").asText())
                    .thenComparing(HostedRowReader::id))
            .toList();
    try {
      return new Contents(
          items, reader.readValues(store.name(), items.stream().map(this::written).toList()));
    } catch (InvalidDatasetException e) {
      // A person finds a row by its id, not by its place in a listing.
      throw new InvalidDatasetException(
          e.problems().stream()
              .map(
                  problem ->
                      new Problem(
                          new Location(
                              store.name() + ", row " + id(items.get(problem.at().line() - 1)), 0),
                          problem.message()))
              .toList());
    }
  }

  Example row(JsonNode item) {
    try {
      return reader.readValue(written(item));
    } catch (InvalidDatasetException e) {
      throw new RowRefusedException(e.problems().get(0).message());
    }
  }

  static String id(JsonNode item) {
    return item.path("id").asText();
  }

  private ObjectNode written(JsonNode item) {
    ObjectNode row =
        PublishMarker.on(item)
            .map(mark -> restored(item, mark))
            .orElseGet(() -> store.exported(item));
    ObjectNode metadata = HostedDataset.object(row.path("metadata"), "metadata");
    if (!store.sourceRun(item).isEmpty() && !metadata.has(Example.ORIGINAL_RUN)) {
      metadata.put(Example.ORIGINAL_RUN, store.sourceRun(item));
    }
    return row.set("metadata", metadata);
  }

  private ObjectNode restored(JsonNode item, PublishMarker mark) {
    Example row = store.published(item);
    row.metadata().remove(PublishMarker.KEY);
    return new Example(mark.id(), row.inputs(), row.outputs(), row.metadata(), mark.tags())
        .toJson();
  }
}
