package dev.evalsync.ingest.langsmith;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.Masker;
import dev.evalsync.ingest.hosted.HostedDataset;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * Converts an automation rule's runs to rows. The rule sends a batch only once, so a bad run is
 * reported and does not stop the others.
 */
final class RunsAsRows {
  private static final String BAD_ANSWER = "bad_answer";

  private final Map<String, Example> rows = new LinkedHashMap<>();
  private final List<String> problems = new ArrayList<>();

  private final boolean mask;
  private Optional<TraceReader> traces;

  RunsAsRows(List<JsonNode> runs, Optional<TraceReader> traces, boolean mask) {
    this.traces = traces;
    this.mask = mask;
    List<String> ids = runs.stream().map(RunsAsRows::id).filter(id -> !id.isEmpty()).toList();
    Map<String, List<String>> comments = lookUp(api -> api.comments(ids)).orElse(Map.of());
    for (JsonNode run : runs) {
      if (id(run).isEmpty()) {
        problems.add("A run has no id, and was left out.");
      } else {
        JsonNode whole = lookUp(api -> api.withContent(run)).orElse(run);
        add(whole, comments.getOrDefault(id(run), ownComments(run)));
      }
    }
  }

  List<Example> rows() {
    return List.copyOf(rows.values());
  }

  List<String> problems() {
    return problems;
  }

  private static String id(JsonNode run) {
    return run.path("id").isTextual() ? run.path("id").asText().strip() : "";
  }

  /** Calls LangSmith. After one failure it is not called again, and the hook's body must do. */
  private <T> Optional<T> lookUp(Function<TraceReader, T> call) {
    try {
      return traces.map(call);
    } catch (CannotFinishException e) {
      problems.add(Texts.sentence(requireNonNull(e.getMessage())));
      traces = Optional.empty();
      return Optional.empty();
    }
  }

  private static List<String> ownComments(JsonNode run) {
    List<String> comments = new ArrayList<>();
    for (JsonNode stats : run.path("feedback_stats")) {
      stats.path("comments").forEach(comment -> comments.add(Json.text(comment)));
      comments.add(Json.text(stats.path("comment")));
    }
    return comments;
  }

  private void add(JsonNode run, List<String> comments) {
    String id = id(run);
    String leftOut = "Run " + Texts.shorten(id, 100) + " was left out. ";
    if (Json.isBlank(run.path("inputs"))) {
      problems.add(
          leftOut + "It came without inputs, which takes a key to look up: set LANGSMITH_API_KEY.");
      return;
    }
    String answer = RunTexts.answer(run);
    String written =
        comments.stream()
            .filter(text -> !text.isBlank())
            .distinct()
            .collect(Collectors.joining("\n"));
    JsonNode parts = Json.array().add(run.path("inputs")).add(answer);
    JsonNode safe = mask ? new Masker().mask(parts) : parts;
    ObjectNode inputs = HostedDataset.asObject(safe.get(0), "input");
    ObjectNode metadata = Json.object().put(Example.ORIGINAL_RUN, id);
    if (!answer.isBlank()) {
      metadata.put(BAD_ANSWER, safe.get(1).asText());
    }
    Example row = new Example(id, inputs, Json.object(), metadata, List.of());
    // A note's addresses are what the judge must look for, and nobody here could be told of their
    // loss.
    String note = mask ? Masker.keepingContacts().mask(written) : written;
    try {
      rows.put(id, Dataset.of(note.isEmpty() ? row : row.withNote(note)).examples().get(0));
    } catch (InvalidDatasetException e) {
      problems.add(leftOut + e.problems().get(0).message());
    }
  }
}
