package dev.evalsync.ingest.hosted;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.ingest.hosted.PublishReport.Action;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Copies a dataset's rows into a hosted dataset. It changes and removes only items that it
 * published, and leaves any that a person has edited there.
 */
public final class HostedPublisher {
  private static final int BATCH = 100;

  private final HostedDataset hosted;
  private final String sourceDataset;
  private final boolean overwrite;
  private boolean exists;

  /**
   * Connects on first use.
   *
   * @param sourceDataset the name of the dataset that is published
   * @param overwrite whether its rows also replace edits made at the vendor's
   */
  public HostedPublisher(HostedDataset hosted, String sourceDataset, boolean overwrite) {
    this.hosted = hosted;
    this.sourceDataset = sourceDataset;
    this.overwrite = overwrite;
  }

  String destination() {
    return hosted.name();
  }

  /** Creates or updates these rows, and removes those published earlier that are not among them. */
  public PublishReport publish(List<Example> rows, boolean dryRun) {
    if (!dryRun) {
      requireDataset();
    }
    Map<String, JsonNode> items = new LinkedHashMap<>();
    if (exists || hosted.exists()) {
      for (JsonNode item : hosted.list()) {
        items.put(
            PublishMarker.on(item).map(PublishMarker::id).orElse(HostedRowReader.id(item)), item);
      }
    }
    PublishReport report = new PublishReport(destination(), dryRun);
    List<Example> fresh = new ArrayList<>();
    for (Example row : rows) {
      JsonNode item = items.remove(row.id());
      if (item == null) {
        fresh.add(row);
      } else {
        report.record(row.id(), () -> putListed(row, item, dryRun));
      }
    }
    for (int start = 0; start < fresh.size(); start += BATCH) {
      List<Example> batch = fresh.subList(start, Math.min(fresh.size(), start + BATCH));
      boolean done = dryRun || hosted.createAll(batch.stream().map(this::markedAsNew).toList());
      batch.forEach(row -> report.record(row.id(), () -> done ? Action.CREATED : put(row)));
    }
    items.values().removeIf(item -> !isOurs(item));
    items.forEach((id, item) -> report.record(id, () -> removeListed(item, dryRun)));
    return report;
  }

  private Action putListed(Example row, JsonNode item, boolean dryRun) {
    if (replacement(row, item).isEmpty()) {
      return Action.UNCHANGED;
    }
    return dryRun ? Action.UPDATED : put(row, List.of(HostedRowReader.id(item)));
  }

  private Action removeListed(JsonNode item, boolean dryRun) {
    requireUnedited(item, List.of());
    return dryRun ? Action.REMOVED : remove(List.of(HostedRowReader.id(item)));
  }

  private Example markedAsNew(Example row) {
    return marked(row, hosted.idsFor(row.id()).get(0), Json.object());
  }

  /** Adds or updates one row. */
  Action put(Example row) {
    requireDataset();
    return put(row, hosted.idsFor(row.id()));
  }

  private Action put(Example row, List<String> itemIds) {
    for (String itemId : itemIds) {
      Optional<Action> action =
          ReadModifyWrite.untilDone(
              () ->
                  update(row, itemId).or(() -> create(row, itemId)).or(() -> update(row, itemId)));
      if (action.isPresent()) {
        return action.get();
      }
    }
    throw new RowRefusedException(
        "Deleted rows there still hold its ids. Give the row another id.");
  }

  private Optional<Action> create(Example row, String itemId) {
    return hosted.create(marked(row, itemId, Json.object()))
        ? Optional.of(Action.CREATED)
        : Optional.empty();
  }

  private Optional<Action> update(Example row, String itemId) {
    return hosted.fetch(itemId).map(item -> update(row, item));
  }

  private Action update(Example row, JsonNode item) {
    Optional<Example> replacement = replacement(row, item);
    replacement.ifPresent(hosted::replace);
    return replacement.isPresent() ? Action.UPDATED : Action.UNCHANGED;
  }

  /** Removes one row. */
  Action remove(String rowId) {
    requireDataset();
    return remove(hosted.idsFor(rowId));
  }

  private Action remove(List<String> itemIds) {
    for (String itemId : itemIds) {
      Optional<JsonNode> item = hosted.fetch(itemId).filter(this::isOurs);
      if (item.isPresent()) {
        requireUnedited(item.get(), List.of());
        hosted.remove(itemId);
        return Action.REMOVED;
      }
    }
    return Action.UNCHANGED;
  }

  private void requireDataset() {
    if (!exists && !hosted.exists()) {
      hosted.createDataset();
    }
    exists = true;
  }

  private boolean isOurs(JsonNode item) {
    return PublishMarker.on(item).filter(marker -> marker.from().equals(sourceDataset)).isPresent();
  }

  /** The content that the item should get. It is empty if the item is up to date. */
  private Optional<Example> replacement(Example row, JsonNode item) {
    PublishMarker wanted = PublishMarker.of(sourceDataset, row);
    Optional<PublishMarker> found = PublishMarker.on(item);
    Example stored =
        found.isPresent()
            ? hosted.publishedRow(item)
            : new HostedRowReader(hosted, new DatasetReader(Fields.NONE)).row(item);
    List<String> oldKeys = found.map(PublishMarker::keys).orElse(List.of());
    boolean same = PublishMarker.digest(stored, oldKeys, wanted.keys()).equals(wanted.digest());
    boolean sameSplits =
        row.splits().isEmpty() || Set.copyOf(row.splits()).equals(Set.copyOf(stored.splits()));
    if (same && sameSplits && found.map(wanted::equals).orElse(true)) {
      return Optional.empty();
    }
    if (!same) {
      requireUnedited(item, wanted.keys());
    }
    ObjectNode kept = HostedDataset.asObject(stored.metadata(), "metadata");
    kept.remove(oldKeys.stream().filter(key -> !key.equals(Example.SPLIT)).toList());
    return Optional.of(marked(row, HostedRowReader.id(item), kept));
  }

  /** Refuses an item that was edited at the vendor's. {@code keys} are about to be written. */
  private void requireUnedited(JsonNode item, List<String> keys) {
    if (overwrite) {
      return;
    }
    String wayOut =
        " Bring that into the dataset, or run 'evalsync sync --publish' with --overwrite.";
    PublishMarker marker = PublishMarker.on(item).orElse(null);
    if (marker == null) {
      throw new RowRefusedException("A row with this id was made there, and differs." + wayOut);
    }
    if (!PublishMarker.digest(hosted.publishedRow(item), marker.keys(), keys)
        .equals(marker.digest())) {
      throw new RowRefusedException("It was edited there since it was published." + wayOut);
    }
  }

  private Example marked(Example row, String itemId, ObjectNode kept) {
    ObjectNode metadata = kept.setAll(row.metadata());
    metadata.set(PublishMarker.KEY, PublishMarker.of(sourceDataset, row).toJson(itemId));
    return new Example(itemId, row.inputs(), row.outputs(), metadata, List.of());
  }
}
