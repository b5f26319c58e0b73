package dev.evalsync.judge.calibration;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.columns.JsonPaths;
import dev.evalsync.formats.columns.Verdicts;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** A row, an answer to it, and whether that answer is right. */
public record LabelledAnswer(Example row, Answer answer, boolean label) {
  private static final List<String> KEYS = List.of("answer", "label", "context", "tool_calls");

  /**
   * Takes {@code answer} and {@code label} out of each row, so that no grader can see them. Of the
   * service's labels on one answer, only the last counts.
   */
  public static List<LabelledAnswer> all(List<Example> rows) {
    if (rows.isEmpty()) {
      throw new InvalidInputException(
          "There are no labelled answers to calibrate on: the file has no rows.");
    }
    return distinct(rows.stream().map(LabelledAnswer::of));
  }

  /**
   * Each answer to a version of a row once, with its last label. It is one trial of the judge,
   * however many labelled it.
   */
  static List<LabelledAnswer> distinct(Stream<LabelledAnswer> all) {
    Map<List<Object>, LabelledAnswer> last = new LinkedHashMap<>();
    all.forEachOrdered(
        one -> last.put(List.of(one.labelledRow(), one.row.fingerprint(), one.answer), one));
    return List.copyOf(last.values());
  }

  /** A download gives a row's further labels ids of their own, and names the row beside them. */
  private String labelledRow() {
    return row.metadataText("row").filter(id -> row.id().startsWith(id + "#")).orElse(row.id());
  }

  private static LabelledAnswer of(Example row) {
    ObjectNode rest = Json.object().setAll(row.metadata());
    ObjectNode given = Json.object();
    KEYS.forEach(
        name ->
            JsonPaths.keyOf(rest, name)
                .ifPresent(
                    key -> {
                      JsonNode value = rest.remove(key);
                      given.set(name, name.equals("answer") ? value : JsonPaths.unpacked(value));
                    }));
    Optional<Boolean> label = Verdicts.parse(given.path("label"));
    if (!given.hasNonNull("answer") || label.isEmpty()) {
      throw new InvalidInputException(
          """
          Row %s has no %s. A labelled row looks like \
          {"input":"Capital of France?","expected":"Paris","answer":"Paris","label":true}.\
          """
              .formatted(
                  row.id(),
                  label.isPresent()
                      ? "\"answer\""
                      : "\"label\" of true or false, yes or no, 1 or 0, or pass or fail"));
    }
    return new LabelledAnswer(
        new Example(row.id(), row.inputs(), row.outputs(), rest, row.tags()),
        Answer.of(given),
        label.get());
  }
}
