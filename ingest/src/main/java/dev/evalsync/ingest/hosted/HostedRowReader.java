package dev.evalsync.ingest.hosted;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.Location;
import dev.evalsync.formats.Problem;
import dev.evalsync.ingest.source.RowSource;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Reads a hosted dataset's items as rows. */
public record HostedRowReader(HostedDataset hosted, DatasetReader reader) {
  /** The items, and their rows in the same order. */
  public record Contents(List<JsonNode> items, Dataset dataset) {
    /** A hash of the rows' content, which does not depend on their order. */
    String revision() {
      return RowSource.revisionOf(RowSource.hashes(dataset).sorted());
    }
  }

  public Contents read() {
    return read(hosted.list());
  }

  /** Puts the items in order of age, which an edit does not change. */
  Contents read(List<JsonNode> listed) {
    List<JsonNode> items =
        listed.stream()
            .sorted(Comparator.comparing(hosted::createdAt).thenComparing(HostedRowReader::id))
            .toList();
    try {
      return new Contents(
          items, reader.readValues(hosted.name(), items.stream().map(this::asRow).toList()));
    } catch (InvalidDatasetException e) {
      // Name the row by its id, since a person can't see its position in the listing.
      List<Problem> problems = new ArrayList<>();
      for (Problem problem : e.problems()) {
        String place = hosted.name() + ", row " + id(items.get(problem.at().line() - 1));
        problems.add(new Problem(new Location(place, 0), problem.message()));
      }
      throw new InvalidDatasetException(problems);
    }
  }

  Example row(JsonNode item) {
    try {
      return reader.readValue(asRow(item));
    } catch (InvalidDatasetException e) {
      throw new RowRefusedException(e.problems().get(0).message());
    }
  }

  static String id(JsonNode item) {
    return item.path("id").asText();
  }

  private ObjectNode asRow(JsonNode item) {
    ObjectNode row =
        PublishMarker.on(item)
            .map(marker -> restored(item, marker))
            .orElseGet(() -> hosted.exported(item));
    ObjectNode metadata = HostedDataset.asObject(row.path("metadata"), "metadata");
    if (!hosted.sourceRun(item).isEmpty() && !metadata.has(Example.ORIGINAL_RUN)) {
      metadata.put(Example.ORIGINAL_RUN, hosted.sourceRun(item));
    }
    return row.set("metadata", metadata);
  }

  private ObjectNode restored(JsonNode item, PublishMarker marker) {
    Example row = hosted.publishedRow(item);
    row.metadata().remove(PublishMarker.KEY);
    return new Example(marker.id(), row.inputs(), row.outputs(), row.metadata(), marker.tags())
        .toJson();
  }
}
