package dev.evalsync.ingest.hosted;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.ingest.hosted.Owner.Claim;
import dev.evalsync.ingest.hosted.PublishReport.Action;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Copies a dataset's rows into a hosted dataset. It changes and removes only items that its owner
 * published, and leaves any that a person has edited or archived there.
 */
public final class HostedPublisher {
  /** More rows than this are removed at once only if a person allows it. */
  static final int FEW = 3;

  private static final int BATCH = 100;
  private static final String OVERWRITE =
      " Bring that into the dataset, or run 'evalsync sync --publish' with --overwrite.";

  private final HostedDataset hosted;
  private final Owner owner;
  private final Set<Leave> allowed;
  private boolean exists;

  // Whether the items that release 1.0 published under the owner's name are known to be its own.
  private boolean ownsItsName = true;

  /** What a person can allow a publisher to do. */
  public enum Leave {
    /** To replace what was edited or archived at the vendor's. */
    OVERWRITE,
    /** To remove many rows. */
    REMOVE,
    /** To replace the rows that another source published under the same ids. */
    TAKE_OVER
  }

  /** Connects on first use. */
  public HostedPublisher(HostedDataset hosted, Owner owner, Set<Leave> allowed) {
    this.hosted = hosted;
    this.owner = owner;
    this.allowed = allowed;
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
    ownsItsName = rows.stream().anyMatch(row -> isEarlierCopy(items.get(row.id()), row));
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
      boolean done = !dryRun && hosted.createAll(batch.stream().map(this::markedAsNew).toList());
      batch.forEach(
          row ->
              report.record(
                  row.id(), () -> done ? Action.CREATED : dryRun ? wouldCreate(row) : put(row)));
    }
    items.values().removeIf(item -> claim(item) == Claim.FOREIGN);
    boolean plainlyMeant =
        items.size() <= FEW && items.values().stream().allMatch(item -> claim(item) == Claim.OWN);
    if (plainlyMeant || allowed.contains(Leave.REMOVE)) {
      items.forEach((id, item) -> report.record(id, () -> removeListed(item, dryRun)));
    } else {
      report.holdBack(items.keySet());
    }
    return report;
  }

  /** Another source of the same name may well use the same id, but hardly for the same question. */
  private boolean isEarlierCopy(@Nullable JsonNode item, Example row) {
    return item != null
        && PublishMarker.on(item)
            .filter(marker -> owner.claim(marker) == Claim.SAME_NAME)
            .isPresent()
        && PublishMarker.sameInputs(hosted.publishedRow(item), row);
  }

  private Claim claim(JsonNode item) {
    Claim claim = PublishMarker.on(item).map(owner::claim).orElse(Claim.FOREIGN);
    return claim == Claim.SAME_NAME && ownsItsName ? Claim.OWN : claim;
  }

  private Action putListed(Example row, JsonNode item, boolean dryRun) {
    if (replacement(row, item, false).isEmpty()) {
      return Action.UNCHANGED;
    }
    return dryRun ? Action.UPDATED : put(row, List.of(HostedRowReader.id(item)));
  }

  private Action wouldCreate(Example row) {
    hosted.fetchArchivedRow(row.id()).ifPresent(item -> replacement(row, item, true));
    return Action.CREATED;
  }

  private Action removeListed(JsonNode item, boolean dryRun) {
    requireRemovable(item);
    return dryRun ? Action.REMOVED : remove(List.of(HostedRowReader.id(item)));
  }

  private Example markedAsNew(Example row) {
    return marked(row, owner, hosted.idsFor(row.id()).get(0), Json.object());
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
    return hosted.create(marked(row, owner, itemId, Json.object()))
        ? Optional.of(Action.CREATED)
        : Optional.empty();
  }

  private Optional<Action> update(Example row, String itemId) {
    return hosted.fetchEvenArchived(itemId).map(item -> update(row, item));
  }

  private Action update(Example row, JsonNode item) {
    boolean archived = hosted.isArchived(item);
    Optional<Example> replacement = replacement(row, item, archived);
    replacement.ifPresent(content -> hosted.replace(item, content));
    return archived ? Action.CREATED : replacement.isPresent() ? Action.UPDATED : Action.UNCHANGED;
  }

  /** Removes one row. */
  Action remove(String rowId) {
    requireDataset();
    return remove(hosted.idsFor(rowId));
  }

  private Action remove(List<String> itemIds) {
    boolean removed =
        itemIds.stream().anyMatch(id -> ReadModifyWrite.untilDone(() -> removeItem(id)));
    return removed ? Action.REMOVED : Action.UNCHANGED;
  }

  private boolean removeItem(String itemId) {
    Optional<JsonNode> item = hosted.fetch(itemId).filter(found -> claim(found) != Claim.FOREIGN);
    if (item.isPresent()) {
      requireRemovable(item.get());
      hosted.remove(itemId, PublishMarker.asRemoved(item.get()));
    }
    return item.isPresent();
  }

  private void requireDataset() {
    if (!exists && !hosted.exists()) {
      hosted.createDataset();
    }
    exists = true;
  }

  /** The content that the item should get. It is empty if the item is up to date. */
  private Optional<Example> replacement(Example row, JsonNode item, boolean archived) {
    if (archived && !PublishMarker.wasRemoved(item) && !allowed.contains(Leave.OVERWRITE)) {
      throw new RowRefusedException("It was archived there." + OVERWRITE);
    }
    Optional<PublishMarker> found = PublishMarker.on(item);
    // Publishing one file of a folder leaves the rows the folder's.
    Owner as =
        found
            .filter(marker -> owner.liesWithin(marker.source()) && !allowed.contains(Leave.REMOVE))
            .map(marker -> new Owner(marker.from(), marker.source()))
            .orElse(owner);
    PublishMarker wanted = PublishMarker.of(as, row);
    Example stored =
        found.isPresent()
            ? hosted.publishedRow(item)
            : new HostedRowReader(hosted, new DatasetReader(Fields.NONE)).row(item);
    List<String> oldKeys = found.map(PublishMarker::keys).orElse(List.of());
    boolean same = PublishMarker.digest(stored, oldKeys, wanted.keys()).equals(wanted.digest());
    boolean sameSplits =
        row.splits().isEmpty() || Set.copyOf(row.splits()).equals(Set.copyOf(stored.splits()));
    boolean upToDate = same && sameSplits && !archived;
    if (found.isPresent() && !archived && !mayReplace(item, found.get())) {
      if (upToDate && found.get().tags().equals(row.tags())) {
        return Optional.empty();
      }
      throw new RowRefusedException(
          "A row with this id was published from %s. Give one of the two another id, or publish to another dataset. If this is that source, moved, run 'evalsync sync --publish' with --take-over."
              .formatted(found.get().publisher()));
    }
    if (upToDate
        && !PublishMarker.wasRemoved(item)
        && found.map(wanted::sameButForName).orElse(true)) {
      return Optional.empty();
    }
    if (!same) {
      requireUnedited(item, wanted.keys());
    }
    ObjectNode kept = HostedDataset.asObject(stored.metadata(), "metadata");
    kept.remove(oldKeys.stream().filter(key -> !key.equals(Example.SPLIT)).toList());
    return Optional.of(marked(row, as, HostedRowReader.id(item), kept));
  }

  /** A row from Slack or the API can move into the dataset's source. */
  private boolean mayReplace(JsonNode item, PublishMarker marker) {
    boolean movesWithinDataset =
        marker.from().equals(owner.dataset())
            && marker.source().equals(Owner.ofService(owner.dataset()).source());
    Claim claim = claim(item);
    return claim == Claim.OWN
        || claim == Claim.OVERLAPPING
        || movesWithinDataset
        || allowed.contains(Leave.TAKE_OVER);
  }

  private void requireRemovable(JsonNode item) {
    requireUnedited(item, List.of());
    if (!hosted.attachments(item).isEmpty() && !allowed.contains(Leave.OVERWRITE)) {
      throw new RowRefusedException("A file was attached to it there." + OVERWRITE);
    }
  }

  /** Refuses an item that was edited at the vendor's. {@code keys} are about to be written. */
  private void requireUnedited(JsonNode item, List<String> keys) {
    if (allowed.contains(Leave.OVERWRITE)) {
      return;
    }
    PublishMarker marker = PublishMarker.on(item).orElse(null);
    if (marker == null) {
      throw new RowRefusedException("A row with this id was made there, and differs." + OVERWRITE);
    }
    if (!PublishMarker.digest(hosted.publishedRow(item), marker.keys(), keys)
        .equals(marker.digest())) {
      throw new RowRefusedException("It was edited there since it was published." + OVERWRITE);
    }
  }

  private static Example marked(Example row, Owner as, String itemId, ObjectNode kept) {
    ObjectNode metadata = kept.setAll(row.metadata());
    metadata.set(PublishMarker.KEY, PublishMarker.of(as, row).toJson(itemId));
    return new Example(itemId, row.inputs(), row.outputs(), metadata, List.of());
  }
}
