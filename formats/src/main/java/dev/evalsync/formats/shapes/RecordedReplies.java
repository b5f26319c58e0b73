package dev.evalsync.formats.shapes;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.columns.Advice;
import dev.evalsync.formats.columns.ColumnMapping;
import dev.evalsync.formats.columns.ColumnNames;
import dev.evalsync.formats.columns.JsonPaths;
import dev.evalsync.formats.columns.Reading;
import dev.evalsync.formats.columns.RowBuilder;
import dev.evalsync.formats.columns.ToolShape;
import dev.evalsync.schemas.json.Json;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Keeps a model's recorded reply out of the reference and the inputs, whichever tool wrote the row.
 */
final class RecordedReplies implements ToolShape {
  /** Columns that only a call to a model leaves behind. */
  private static final Pattern OF_A_CALL =
      Pattern.compile(
          "model(_name|_id)?|latency.*|duration_ms|response_time.*|(total|prompt|completion|input|output)_tokens|usage|finish_reason|trace(_id)?|run_id|tools_called");

  private static final Set<String> CONVERSATIONS =
      Set.of("messages", "conversation", "turns", "user_input");
  private static final Set<String> NOT_THE_USER = Set.of("assistant", "ai", "model", "tool");

  @Override
  public void claimColumns(ColumnMapping columns) {
    if (isRecording(columns)) {
      columns.expectRecordedReply();
      columns.excludeFromReference("answer");
    }
  }

  private static boolean isRecording(ColumnMapping columns) {
    return columns.keys().stream()
        .map(ColumnNames::normalize)
        .anyMatch(OF_A_CALL.asMatchPredicate());
  }

  @Override
  public void complete(RowBuilder row, Reading reading) {
    Map<String, String> taken = row.columns().taken();
    if (!reading.isNamedByUser("expected")) {
      String reference = taken.getOrDefault("expected", "");
      // Training sets pair "input" with "output", and an "instruction" with either name.
      boolean mayBeReply =
          ColumnNames.normalize(reference)
              .matches(row.columns().hasColumn("input") ? "response" : "response|output");
      if (mayBeReply && !row.columns().hasColumn("instruction")) {
        reading.guess(
            "\"%s\" is taken for the right answer, but it may be what a model replied. Pass %s to confirm it, or --field expected= if it is not."
                .formatted(reference, Advice.flag("expected", reference)));
      } else if (reference.isEmpty()
          && !row.hasOutputsColumn()
          && row.columns().hasColumn("answer")
          && isDoubtfulAnswer(row)) {
        reading.guess(
            "\"answer\" is taken for what a model replied, as the row also has a label or the"
                + " record of a call. Pass --field expected=answer if it is the right answer, or"
                + " --field expected= if it is not.");
      }
    }
    if (!reading.isNamedByUser("input")
        && CONVERSATIONS.contains(taken.getOrDefault("input", ""))) {
      Stream.of("input", "messages").forEach(key -> dropLastReply(row, key));
    }
  }

  /** A label such as 1 or "yes" need not be a verdict on the answer. */
  private static boolean isDoubtfulAnswer(RowBuilder row) {
    JsonNode label = JsonPaths.column(row.source(), "label");
    return label.isMissingNode()
        ? isRecording(row.columns())
        : !label.asText().matches("(?i)true|false")
            && row.outputs().isEmpty()
            && row.metadata().isEmpty();
  }

  /** A conversation that is put to the target ends with the user's turn. */
  private static void dropLastReply(RowBuilder row, String key) {
    JsonNode turns = row.inputs().path(key);
    int end = turns.isArray() ? turns.size() : 0;
    while (end > 0
        && NOT_THE_USER.contains(
            turns.get(end - 1).path("role").asText(turns.get(end - 1).path("type").asText()))) {
      end--;
    }
    if (end > 0 && end < turns.size()) {
      row.inputs().putArray(key).addAll(turns.valueStream().limit(end).toList());
      row.withhold(
          "recorded_reply",
          "recorded_reply",
          Json.array().addAll(turns.valueStream().skip(end).toList()));
    }
  }
}
