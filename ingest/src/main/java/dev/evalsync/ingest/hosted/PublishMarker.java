package dev.evalsync.ingest.hosted;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The entry that publishing adds to an item's metadata, by which it recognizes the item later.
 *
 * @param from the dataset that published it
 * @param source its {@link Owner#source}; empty if release 1.0 published it
 * @param id the row's id there
 * @param keys the keys of metadata that were published; others were added at the vendor's
 * @param digest a hash of the published content, which reveals an edit made at the vendor's
 */
record PublishMarker(
    String from, String source, String id, List<String> tags, List<String> keys, String digest) {
  static final String KEY = "evalsync";
  private static final int VERSION = 1;
  private static final String REMOVED = "removed";

  static PublishMarker of(Owner owner, Example row) {
    List<String> keys =
        row.metadata().properties().stream().map(Map.Entry::getKey).sorted().toList();
    return new PublishMarker(
        owner.dataset(), owner.source(), row.id(), row.tags(), keys, digest(row, keys, List.of()));
  }

  /** The item's marker. A marker that was copied from another item is ignored. */
  static Optional<PublishMarker> on(JsonNode item) {
    JsonNode marker = item.path("metadata").path(KEY);
    if (marker.path("version").asInt() != VERSION || !marker.path("item").equals(item.path("id"))) {
      return Optional.empty();
    }
    return Optional.of(
        new PublishMarker(
            marker.path("from").asText(),
            marker.path("source").asText(),
            marker.path("id").asText(),
            texts(marker.path("tags")),
            texts(marker.path("keys")),
            marker.path("digest").asText()));
  }

  /** The item's metadata, with a note that publishing, and no person, is removing it. */
  static ObjectNode asRemoved(JsonNode item) {
    ObjectNode metadata = HostedDataset.asObject(item.path("metadata"), "metadata").deepCopy();
    metadata.withObjectProperty(KEY).put(REMOVED, true);
    return metadata;
  }

  static boolean wasRemoved(JsonNode item) {
    return item.path("metadata").path(KEY).path(REMOVED).asBoolean();
  }

  private static List<String> texts(JsonNode array) {
    return array.valueStream().map(JsonNode::asText).toList();
  }

  /** Names its source to a person. */
  String publisher() {
    return source.isEmpty() ? "a dataset called " + from : source;
  }

  /** The name of one source can differ between checkouts, which is no reason to write. */
  boolean sameButForName(PublishMarker other) {
    return equals(
        new PublishMarker(from, other.source, other.id, other.tags, other.keys, other.digest));
  }

  static boolean sameInputs(Example one, Example other) {
    return asStored(one.inputs()).equals(asStored(other.inputs()));
  }

  ObjectNode toJson(String itemId) {
    ObjectNode marker =
        Json.object()
            .put("version", VERSION)
            .put("item", itemId)
            .put("from", from)
            .put("source", source)
            .put("id", id);
    tags.forEach(marker.putArray("tags")::add);
    keys.forEach(marker.putArray("keys")::add);
    return marker.put("digest", digest);
  }

  /** A hash of a row's inputs, its outputs and these keys of its metadata, except the split. */
  static String digest(Example row, List<String> keys, List<String> moreKeys) {
    ObjectNode metadata = Json.object().setAll(row.metadata());
    metadata.retain(Stream.concat(keys.stream(), moreKeys.stream()).toList());
    metadata.remove(List.of(Example.SPLIT, KEY));
    return Hashes.of(asStored(Json.array().add(row.inputs()).add(row.outputs()).add(metadata)));
  }

  /** Normalizes what servers change on writing: numbers, control characters and empty values. */
  private static JsonNode asStored(JsonNode value) {
    if (value.isObject()) {
      ObjectNode object = Json.object();
      value.properties().stream()
          .filter(field -> !Json.isBlank(field.getValue()))
          .forEach(field -> object.set(field.getKey(), asStored(field.getValue())));
      return object;
    }
    if (value.isArray()) {
      return Json.array().addAll(value.valueStream().map(PublishMarker::asStored).toList());
    }
    if (value.isNumber()) {
      double number = Double.parseDouble(value.asText()) + 0.0;
      return Json.array().add("number").add(Double.toString(number));
    }
    return value.isTextual()
        ? TextNode.valueOf(value.asText().replaceAll("[\\p{Cc}&&[^\\t\\n\\f\\r]]", ""))
        : value;
  }
}
