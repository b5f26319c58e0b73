package dev.evalsync.formats.shapes;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.formats.Remarks;
import dev.evalsync.formats.columns.JsonPaths;
import dev.evalsync.formats.columns.Reading;
import dev.evalsync.formats.columns.ToolShape;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.List;

/** Amazon Bedrock's prompt datasets, for models and for retrieval. A conversation is one row. */
final class BedrockShape implements ToolShape {
  private static final String TURNS = "conversationTurns";

  @Override
  public boolean isRow(JsonNode value) {
    return value.path(TURNS).path(0).has("prompt");
  }

  @Override
  public List<ObjectNode> rewrite(ObjectNode row, Reading reading) {
    if (isRow(row)
        || (row.has("prompt") && (row.has("referenceResponse") || row.has("modelResponses")))) {
      reading.allowNoExtraKeys("Amazon Bedrock");
    }
    if (!isRow(row)) {
      return List.of(row);
    }
    ObjectNode plain = JsonPaths.without(row, List.of(TURNS));
    List<JsonNode> all = row.path(TURNS).valueStream().toList();
    JsonNode last = all.get(all.size() - 1);
    Turns turns = new Turns();
    for (JsonNode earlier : all.subList(0, all.size() - 1)) {
      turns.add("user", Turns.text(earlier.at("/prompt/content")));
      turns.add("assistant", earlier.at("/output/text").asText());
      if (!Json.isBlank(earlier.path("referenceResponses"))) {
        reading.find(
            Remarks.Finding.UNUSED_EXPECTATION,
            "Only a conversation's last turn is judged, so the referenceResponses of earlier turns"
                + " are neither checked nor sent. Give such a turn a line of its own.");
      }
    }
    turns.add("user", Turns.text(last.at("/prompt/content")));
    plain.set("inputs", turns.inputs());
    List<JsonNode> references = texts(last.path("referenceResponses"));
    if (!references.isEmpty()) {
      plain.set(
          Example.EXPECTED,
          references.size() == 1 ? references.get(0) : Json.array().addAll(references));
    }
    if (last.has("referenceContexts")) {
      plain.putArray("context").addAll(texts(last.path("referenceContexts")));
    }
    if (last.has("output")) {
      plain.set("recorded_output", last.path("output"));
    }
    reading.took("input", TURNS + ".prompt");
    reading.took("expected", TURNS + ".referenceResponses");
    return List.of(plain);
  }

  private static List<JsonNode> texts(JsonNode list) {
    return list.valueStream()
        .<JsonNode>map(item -> TextNode.valueOf(Turns.text(item.path("content"))))
        .toList();
  }
}
