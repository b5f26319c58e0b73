package dev.evalsync.ingest.hosted;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;

/**
 * Writes the criteria that the sync rule sets into the metadata of a hosted dataset's items, and
 * changes nothing else. The {@code sync} command and the service both use it.
 */
public record HostedWriteBack(HostedRowReader rows, UnaryOperator<Example> rule) {

  /**
   * What one pass did.
   *
   * @param items the listed items, with those that were written replaced
   * @param rows each row as it was last read, before the rule, without those deleted meanwhile
   * @param written for each changed row, the metadata that was set
   * @param refused for each row that could not be written, the reason
   * @param failure what ended the pass early, such as a refused key
   */
  public record Result(
      List<JsonNode> items,
      List<Example> rows,
      Map<String, ObjectNode> written,
      Map<String, String> refused,
      Optional<RuntimeException> failure) {
    /** Throws the failure, if there was one. */
    public Result requireFinished() {
      if (failure.orElse(null) instanceof CannotFinishException e) {
        throw new CannotFinishException(
            "Stopped after writing %s; sync again to go on. %s"
                .formatted(Texts.count(written.size(), "row"), e.getMessage()),
            e);
      }
      if (failure.isPresent()) {
        throw failure.get();
      }
      return this;
    }
  }

  /** One item with its {@code changes} applied, and its row before them. */
  private record Update(JsonNode item, Example before, ObjectNode changes) {}

  /**
   * Updates each listed row that the rule changes.
   *
   * @param dryRun whether only to work out what would be written
   * @param proceed is told after each such row how many were written so far, and may end the pass
   */
  public Result run(HostedRowReader.Contents listed, boolean dryRun, IntPredicate proceed) {
    List<JsonNode> items = new ArrayList<>(listed.items());
    List<Example> listedRows = listed.dataset().examples();
    List<Example> lastRead = new ArrayList<>();
    Map<String, ObjectNode> written = new LinkedHashMap<>();
    Map<String, String> refused = new LinkedHashMap<>();
    for (int i = 0; i < items.size(); i++) {
      Example row = listedRows.get(i);
      if (changes(row).isEmpty()) {
        lastRead.add(row);
        continue;
      }
      try {
        // Planning first refuses a row that can never be written, without a call to the vendor.
        Update planned = plan(items.get(i));
        Update update = dryRun ? planned : write(items.get(i)).orElse(null);
        if (update != null) {
          items.set(i, update.item);
          lastRead.add(update.before);
          if (!update.changes.isEmpty()) {
            written.put(update.before.id(), update.changes);
          }
        }
      } catch (RowRefusedException e) {
        lastRead.add(row);
        refused.put(row.id(), requireNonNull(e.getMessage()));
      } catch (CannotFinishException | InvalidInputException e) {
        return new Result(items, lastRead, written, refused, Optional.of(e));
      }
      if (!proceed.test(written.size())) {
        break;
      }
    }
    return new Result(items, lastRead, written, refused, Optional.empty());
  }

  private Update plan(JsonNode item) {
    Example row = rows.row(item);
    ObjectNode changes = changes(row);
    if (changes.isEmpty()) {
      return new Update(item, row, changes);
    }
    JsonNode metadata = item.path("metadata");
    if (!metadata.isObject() && !Json.isBlank(metadata)) {
      throw new RowRefusedException(
          "Its metadata is not an object, so criteria have no place in it. Make it one.");
    }
    ObjectNode after = HostedDataset.asObject(item, "item");
    after.set("metadata", HostedDataset.asObject(metadata, "metadata").setAll(changes));
    return new Update(after, row, changes);
  }

  /**
   * Reads the item again and applies the rule to that, so that a person's edit since the listing is
   * kept. The result is empty if the item is gone.
   */
  private Optional<Update> write(JsonNode listed) {
    return ReadModifyWrite.untilDone(
        () -> rows.hosted().fetch(HostedRowReader.id(listed)).map(this::writeFresh));
  }

  private Update writeFresh(JsonNode item) {
    Update update = plan(item);
    if (!update.changes.isEmpty()) {
      rows.hosted().writeMetadata(item, (ObjectNode) update.item().path("metadata"));
    }
    return update;
  }

  private ObjectNode changes(Example row) {
    ObjectNode changes = Json.object();
    rule.apply(row).metadata().properties().stream()
        .filter(field -> !field.getValue().equals(row.metadata().get(field.getKey())))
        .forEach(field -> changes.set(field.getKey(), field.getValue()));
    return changes;
  }
}
