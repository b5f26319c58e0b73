package dev.evalsync.ingest.langfuse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.ingest.hosted.HostedDataset;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.List;

/** Maps a published row to a Langfuse item, and back. */
final class LangfuseItems {
  static final String EXPECTED = "expectedOutput";

  private LangfuseItems() {}

  /** The note goes to the metadata, since Langfuse's judges read all of the expected output. */
  static ObjectNode content(Example row) {
    ObjectNode metadata = HostedDataset.asObject(row.metadata(), "metadata");
    ObjectNode reference = row.reference();
    if (metadata.has(Example.NOTES)) {
      // The metadata has its own key notes, so the note stays in the expected output.
      reference = HostedDataset.asObject(row.outputs(), Example.EXPECTED);
      reference.putIfAbsent(Example.NOTES, TextNode.valueOf(""));
    } else if (row.outputs().has(Example.NOTES)) {
      metadata.set(Example.NOTES, row.outputs().get(Example.NOTES));
    }
    ObjectNode item = Json.object().put("status", "ACTIVE");
    item.set("input", row.inputs());
    item.set(EXPECTED, expectedOutput(reference));
    return item.set("metadata", metadata);
  }

  /**
   * A plain answer is sent as text, unless Langfuse would parse it as JSON. No answer is sent as
   * "", the only value that clears the field.
   */
  private static JsonNode expectedOutput(ObjectNode reference) {
    JsonNode plain = reference.path(Example.EXPECTED);
    if (reference.isEmpty()) {
      return TextNode.valueOf("");
    }
    return reference.size() == 1 && plain.isTextual() && !isJson(plain.asText())
        ? plain
        : reference;
  }

  private static boolean isJson(String text) {
    try {
      Json.parse(text);
      return true;
    } catch (JsonProcessingException e) {
      return false;
    }
  }

  /** The reverse of {@link #content}. */
  static Example row(JsonNode item) {
    ObjectNode outputs = HostedDataset.asObject(item.path(EXPECTED), Example.EXPECTED);
    ObjectNode metadata = HostedDataset.asObject(item.path("metadata"), "metadata");
    if (!outputs.has(Example.NOTES) && metadata.has(Example.NOTES)) {
      outputs.set(Example.NOTES, metadata.remove(Example.NOTES));
    }
    ObjectNode inputs = HostedDataset.asObject(item.path("input"), "input");
    return new Example(item.path("id").asText(), inputs, outputs, metadata, List.of());
  }
}
