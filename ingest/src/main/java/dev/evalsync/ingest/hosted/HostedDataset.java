package dev.evalsync.ingest.hosted;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Source;
import java.util.List;
import java.util.Optional;

/**
 * One dataset in a vendor's service. An item is a row as the vendor's API has it, with an {@code
 * id} and {@code metadata}. One thread at a time uses a store.
 */
public interface HostedDataset {
  Source kind();

  /** Such as {@code langsmith:research}. */
  String name();

  /** Whether the dataset is there. */
  boolean exists();

  void createDataset();

  /** All the items. If it can't be sure of having all, it throws. */
  List<JsonNode> list();

  /** The item as it is now; nothing if it is deleted or archived. */
  Optional<JsonNode> fetch(String id);

  /** The item's content in the shape of the vendor's export, without what the server maintains. */
  ObjectNode exported(JsonNode item);

  /** The trace that the item was made from, or "". */
  String sourceRun(JsonNode item);

  /** Replaces the metadata of an item that was just fetched, and nothing else. */
  void writeMetadata(JsonNode item, ObjectNode metadata);

  /** The ids that a published row may take, in order; a deleted item can keep hold of one. */
  List<String> idsFor(String rowId);

  /** Adds a row under its own id. It returns false if that id is taken. */
  boolean create(Example row);

  /** Adds all these rows at once, if the service can. On false, some may have been added. */
  default boolean createAll(List<Example> rows) {
    return false;
  }

  /** Replaces the content of an item that was just fetched. */
  void replace(Example row);

  /** Takes an item out, in the way that the service can undo. */
  void remove(String id);

  /** The reverse of {@link #create}: the row that an item was written from. */
  Example published(JsonNode item);

  /** A copy of an object; nothing is an empty one, and another value goes under the key. */
  static ObjectNode object(JsonNode value, String key) {
    if (value instanceof ObjectNode object) {
      return Json.object().setAll(object);
    }
    return Json.isBlank(value) ? Json.object() : Json.object().set(key, value);
  }
}
