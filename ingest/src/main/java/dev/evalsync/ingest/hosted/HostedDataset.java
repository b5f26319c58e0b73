package dev.evalsync.ingest.hosted;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Source;
import java.util.List;
import java.util.Optional;

/**
 * One dataset at a vendor. An <em>item</em> is a row as the vendor's API returns it, with an {@code
 * id} and {@code metadata}. Implementations need not be thread-safe.
 */
public interface HostedDataset {
  /** The description of a dataset that publishing creates. */
  String DESCRIPTION = "Published by evalsync";

  Source kind();

  /** The name in messages, such as {@code langsmith:research}. */
  String name();

  /** Whether the dataset is there. */
  boolean exists();

  void createDataset();

  /** Lists all items, or throws if the listing may be incomplete. */
  List<JsonNode> list();

  /** The item as it is now; nothing if it is deleted or archived. */
  Optional<JsonNode> fetch(String id);

  /** As {@link #fetch}, with the archived items, which a listing leaves out. */
  default Optional<JsonNode> fetchEvenArchived(String id) {
    return fetch(id);
  }

  default boolean isArchived(JsonNode item) {
    return false;
  }

  /** The archived item that a row was published as, if the vendor keeps such. */
  default Optional<JsonNode> fetchArchivedRow(String rowId) {
    return Optional.empty();
  }

  /** The names of the files that are attached to the item. */
  default List<String> attachments(JsonNode item) {
    return List.of();
  }

  /** The item's content in the shape of the vendor's export, without what the server maintains. */
  ObjectNode exported(JsonNode item);

  /** When the item was made, as a text that sorts by time. */
  String createdAt(JsonNode item);

  /** The trace that the item was made from, or "". */
  String sourceRun(JsonNode item);

  /** Replaces the metadata of an item that was just fetched, and nothing else. */
  void writeMetadata(JsonNode item, ObjectNode metadata);

  /**
   * The ways in which an item could hold an edit of its outputs and metadata, best first. Each has
   * only the item's keys that would be written.
   */
  List<ObjectNode> waysToHold(JsonNode item, Example edited);

  /** Writes one of those to an item that was just fetched. */
  void write(JsonNode item, ObjectNode keys);

  /** The item ids to try for a published row, in order. A deleted item may still occupy one. */
  List<String> idsFor(String rowId);

  /** Adds a row under its own id. It returns false if that id is taken. */
  boolean create(Example row);

  /** Adds all these rows at once, if the service can. On false, some may have been added. */
  default boolean createAll(List<Example> rows) {
    return false;
  }

  /** Replaces the content of an item that was just fetched. */
  void replace(JsonNode item, Example row);

  /**
   * Removes an item so that the vendor can undo it. If it stays as archived, it gets the metadata.
   */
  void remove(String id, ObjectNode metadata);

  /** The reverse of {@link #create}: the row that an item was written from. */
  Example publishedRow(JsonNode item);

  /** Copies an object. A blank value gives an empty object, and any other is put under the key. */
  static ObjectNode asObject(JsonNode value, String key) {
    if (value instanceof ObjectNode object) {
      return Json.object().setAll(object);
    }
    return Json.isBlank(value) ? Json.object() : Json.object().set(key, value);
  }
}
