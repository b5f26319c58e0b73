package dev.evalsync.formats.shapes;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.evalsync.formats.columns.Reading;
import dev.evalsync.formats.columns.RowBuilder;
import dev.evalsync.formats.columns.ToolShape;
import dev.evalsync.schemas.rows.Example;
import java.util.Optional;

/** OpenAI's Evals API, which nests a row under {@code item}, and its fine-tuning chats. */
final class OpenAiShape implements ToolShape {

  @Override
  public Optional<String> wrapperKey() {
    return Optional.of("item");
  }

  /** A chat that ends with the assistant's reply holds its own reference. */
  @Override
  public void complete(RowBuilder row, Reading reading) {
    if (row.hasOutputsColumn()
        || row.outputs().has(Example.EXPECTED)
        || !row.columns().isTakenFrom("input", "messages")) {
      return;
    }
    JsonNode chat = row.inputs().path("input");
    JsonNode last = chat.path(chat.size() - 1);
    if (chat.size() > 1
        && last.path("role").asText().equals("assistant")
        && last.path("content").isTextual()) {
      row.inputs().putArray("input").addAll((ArrayNode) chat).remove(chat.size() - 1);
      row.outputs().set(Example.EXPECTED, last.path("content"));
    }
  }
}
