package dev.evalsync.ingest.hosted;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Mirrors a dataset's rows into a store. It changes and removes only items that it published, and
 * leaves one that a person has edited there.
 */
public final class HostedPublisher {
  private static final int BATCH = 100;

  private final HostedDataset store;
  private final String from;
  private final boolean overwrite;
  private boolean exists;

  /** What became of a row. */
  public enum Result {
    CREATED,
    UPDATED,
    REMOVED,
    UNCHANGED
  }

  /** Row ids by what became of them, and those that were left, with the reason. */
  public record Report(Map<Result, List<String>> ids, Map<String, String> left) {
    public List<String> of(Result result) {
      return ids.getOrDefault(result, List.of());
    }

    private void record(String id, Supplier<Result> step) {
      try {
        Result result = step.get();
        ids.computeIfAbsent(result, any -> new ArrayList<>()).add(id);
      } catch (RowRefusedException e) {
        left.put(id, requireNonNull(e.getMessage()));
      }
    }
  }

  /**
   * Connects on first use.
   *
   * @param from the name of the dataset that is published
   * @param overwrite whether its rows also replace edits made in the store
   */
  public HostedPublisher(HostedDataset store, String from, boolean overwrite) {
    this.store = store;
    this.from = from;
    this.overwrite = overwrite;
  }

  public String destination() {
    return store.name();
  }

  /** Makes the store hold these rows, and none that this dataset published and has no more. */
  public Report publish(List<Example> rows, boolean dryRun) {
    if (!dryRun) {
      requireDataset();
    }
    Map<String, JsonNode> items = new LinkedHashMap<>();
    for (JsonNode item : exists || store.exists() ? store.list() : List.<JsonNode>of()) {
      items.put(
          PublishMarker.on(item).map(PublishMarker::id).orElse(HostedRowReader.id(item)), item);
    }
    Report report = new Report(new EnumMap<>(Result.class), new LinkedHashMap<>());
    List<Example> fresh = new ArrayList<>();
    for (Example row : rows) {
      JsonNode item = items.remove(row.id());
      if (item == null) {
        fresh.add(row);
        continue;
      }
      report.record(
          row.id(),
          () -> {
            if (replacement(row, item).isEmpty()) {
              return Result.UNCHANGED;
            }
            return dryRun ? Result.UPDATED : put(row, List.of(HostedRowReader.id(item)));
          });
    }
    for (int start = 0; start < fresh.size(); start += BATCH) {
      List<Example> batch = fresh.subList(start, Math.min(fresh.size(), start + BATCH));
      boolean done =
          dryRun
              || store.createAll(
                  batch.stream()
                      .map(row -> marked(row, store.idsFor(row.id()).get(0), Json.object()))
                      .toList());
      batch.forEach(row -> report.record(row.id(), () -> done ? Result.CREATED : put(row)));
    }
    items.forEach(
        (id, item) -> {
          if (isOurs(item)) {
            report.record(
                id,
                () -> {
                  requireUnedited(item, List.of());
                  return dryRun ? Result.REMOVED : remove(List.of(HostedRowReader.id(item)));
                });
          }
        });
    return report;
  }

  /** Adds or updates one row. */
  Result put(Example row) {
    requireDataset();
    return put(row, store.idsFor(row.id()));
  }

  private Result put(Example row, List<String> itemIds) {
    for (String itemId : itemIds) {
      Optional<Result> result =
          ReadModifyWrite.untilDone(
              () ->
                  update(row, itemId).or(() -> create(row, itemId)).or(() -> update(row, itemId)));
      if (result.isPresent()) {
        return result.get();
      }
    }
    throw new RowRefusedException(
        "Deleted rows there still hold its ids. Give the row another id.");
  }

  private Optional<Result> create(Example row, String itemId) {
    return store.create(marked(row, itemId, Json.object()))
        ? Optional.of(Result.CREATED)
        : Optional.empty();
  }

  private Optional<Result> update(Example row, String itemId) {
    return store
        .fetch(itemId)
        .map(
            item -> {
              Optional<Example> replacement = replacement(row, item);
              replacement.ifPresent(store::replace);
              return replacement.isPresent() ? Result.UPDATED : Result.UNCHANGED;
            });
  }

  /** Takes one row out. */
  Result remove(String rowId) {
    requireDataset();
    return remove(store.idsFor(rowId));
  }

  private Result remove(List<String> itemIds) {
    for (String itemId : itemIds) {
      Optional<JsonNode> item = store.fetch(itemId).filter(this::isOurs);
      if (item.isPresent()) {
        requireUnedited(item.get(), List.of());
        store.remove(itemId);
        return Result.REMOVED;
      }
    }
    return Result.UNCHANGED;
  }

  private void requireDataset() {
    if (!exists && !store.exists()) {
      store.createDataset();
    }
    exists = true;
  }

  private boolean isOurs(JsonNode item) {
    return PublishMarker.on(item).filter(mark -> mark.from().equals(from)).isPresent();
  }

  /** What the item should become, unless it is that already. */
  private Optional<Example> replacement(Example row, JsonNode item) {
    PublishMarker wanted = PublishMarker.of(from, row);
    Optional<PublishMarker> found = PublishMarker.on(item);
    Example there =
        found.isPresent()
            ? store.published(item)
            : new HostedRowReader(store, new DatasetReader(Fields.NONE)).row(item);
    List<String> oldKeys = found.map(PublishMarker::keys).orElse(List.of());
    boolean same =
        PublishMarker.digest(
                there, Stream.concat(oldKeys.stream(), wanted.keys().stream()).toList())
            .equals(wanted.digest());
    boolean sameSplits =
        row.splits().isEmpty() || Set.copyOf(row.splits()).equals(Set.copyOf(there.splits()));
    if (same && sameSplits && found.map(wanted::equals).orElse(true)) {
      return Optional.empty();
    }
    if (!same) {
      requireUnedited(item, wanted.keys());
    }
    ObjectNode kept = HostedDataset.object(there.metadata(), "metadata");
    kept.remove(oldKeys.stream().filter(key -> !key.equals(Example.SPLIT)).toList());
    return Optional.of(marked(row, HostedRowReader.id(item), kept));
  }

  /** {@code keys} of the metadata are about to be written too. */
  private void requireUnedited(JsonNode item, List<String> keys) {
    if (overwrite) {
      return;
    }
    String wayOut =
        " Bring that into the dataset, or run 'evalsync sync --publish' with --overwrite.";
    PublishMarker mark =
        PublishMarker.on(item)
            .orElseThrow(
                () ->
                    new RowRefusedException(
                        "A row with this id was made there, and differs." + wayOut));
    List<String> all = Stream.concat(mark.keys().stream(), keys.stream()).toList();
    if (!PublishMarker.digest(store.published(item), all).equals(mark.digest())) {
      throw new RowRefusedException("It was edited there since it was published." + wayOut);
    }
  }

  private Example marked(Example row, String itemId, ObjectNode kept) {
    ObjectNode metadata = kept.setAll(row.metadata());
    metadata.set(PublishMarker.KEY, PublishMarker.of(from, row).toJson(itemId));
    return new Example(itemId, row.inputs(), row.outputs(), metadata, List.of());
  }
}
