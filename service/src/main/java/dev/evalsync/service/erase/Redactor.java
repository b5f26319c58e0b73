package dev.evalsync.service.erase;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.schemas.runs.Facets;
import dev.evalsync.schemas.runs.RowResults;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Takes erased rows out of JSON that is about more than them: a run, a report, a problem, a
 * neighbouring row. A row's results stay as bare outcomes under its alias, so runs still add up.
 */
final class Redactor {
  private static final String REMOVED = "A remark on an erased row was removed.";
  // A shorter id would match ordinary words and numbers, unless it is in quotes.
  private static final int DISTINCT_ID = 5;
  private static final Pattern QUOTED = Pattern.compile("[\"“]([^\"”…]{4,})");

  private static final Set<String> HOLD_IDS =
      Set.of(
          "id",
          "ids",
          "follows",
          "flaky",
          "regressed",
          "regressions",
          "fixed",
          "changed",
          "added",
          "removed",
          "first");
  private static final Set<String> HOLD_PROSE =
      Set.of("message", "summary", "text", "warnings", "lines", "lint", "unreadable");
  private static final Set<String> OTHER_ROWS_CONTENT =
      Set.of(
          "example",
          "inputs",
          "outputs",
          "metadata",
          "reference",
          "criteria",
          "results",
          "extra_tries",
          "result",
          "edit",
          "report",
          "form");

  private final Erasure erasure;
  private final Pattern mention;
  private final Set<String> texts = new HashSet<>();
  private final Set<String> erasedTags = new HashSet<>();
  private final Set<String> keptTags = new HashSet<>();

  Redactor(Erasure erasure) {
    this.erasure = erasure;
    this.mention =
        Pattern.compile(
            erasure.ids().stream()
                .map(
                    id ->
                        id.length() < DISTINCT_ID
                            ? "(?<=\"|[Rr]ow )" + Pattern.quote(id) + "(?![\\w-])"
                            : "(?<![\\w-])" + Pattern.quote(id) + "(?![\\w-])")
                .collect(Collectors.joining("|")));
  }

  /** Notes the texts of an erased row, so that remarks that quote them are known. */
  void learn(JsonNode row) {
    if (row.isTextual()) {
      texts.add(row.asText());
    }
    row.forEach(this::learn);
  }

  /** Notes any row's tags or splits. One that no other row has is an erased row's text too. */
  void learnTags(String id, JsonNode tags) {
    if (tags.isTextual()) {
      (erasure.ids().contains(id) ? erasedTags : keptTags).add(tags.asText());
    }
    tags.forEach(tag -> learnTags(id, tag));
  }

  private boolean isErasedTag(String tag) {
    return erasedTags.contains(tag) && !keptTags.contains(tag);
  }

  /**
   * Changes in place what a run was asked for. A tag is replaced, since none would select every
   * row.
   */
  void redactRequest(ObjectNode request) {
    String name = request.path("name").asText();
    if (mentions(name)
        || Stream.concat(texts.stream(), erasedTags.stream().filter(this::isErasedTag))
            .anyMatch(own -> own.length() >= DISTINCT_ID && name.contains(own))) {
      request.remove("name");
    }
    if (isErasedTag(request.path("split").asText())) {
      request.put("split", RowResults.ERASED);
    }
    if (request.path("tags") instanceof ArrayNode tags) {
      IntStream.range(0, tags.size())
          .filter(i -> isErasedTag(tags.get(i).asText()))
          .forEach(i -> tags.set(i, RowResults.ERASED));
    }
  }

  boolean mentions(String text) {
    return mention.matcher(text).find()
        || QUOTED
            .matcher(text)
            .results()
            .anyMatch(quote -> texts.stream().anyMatch(own -> own.contains(quote.group(1))));
  }

  /** Changes the value in place. */
  <T extends JsonNode> T redact(T value) {
    if (value instanceof ObjectNode object) {
      if (erasure.ids().contains(object.path("id").asText())) {
        blank(object);
      }
      if (object.path("request") instanceof ObjectNode request) {
        redactRequest(request);
      }
      for (Map.Entry<String, JsonNode> field : object.properties()) {
        if (!OTHER_ROWS_CONTENT.contains(field.getKey())) {
          field.setValue(redact(field.getKey(), field.getValue()));
        }
      }
    }
    return value;
  }

  private JsonNode redact(String key, JsonNode value) {
    if (value instanceof ArrayNode list) {
      IntStream.range(0, list.size()).forEach(i -> list.set(i, redact(key, list.get(i))));
      return list;
    }
    if (!value.isTextual()) {
      return redact(value);
    }
    String text = value.asText();
    if (HOLD_IDS.contains(key) && erasure.ids().contains(text)) {
      return TextNode.valueOf(erasure.alias(text));
    }
    return HOLD_PROSE.contains(key) && mentions(text)
        ? TextNode.valueOf(
            text.lines()
                .map(line -> mentions(line) ? REMOVED : line)
                .collect(Collectors.joining("\n")))
        : value;
  }

  private void blank(ObjectNode row) {
    if (row.has("bug_reference")) {
      row.put("bug_reference", "erased");
    }
    if (!row.path("results").isArray()) {
      row.fieldNames()
          .forEachRemaining(
              key -> {
                if (row.get(key).isTextual() && !Set.of("id", "bug_reference").contains(key)) {
                  row.put(key, "");
                }
              });
      return;
    }
    row.retain("id", "results", "baseline", "extra_tries").put("fingerprint", RowResults.ERASED);
    row.set(
        "labels",
        Json.parseOrMissing(
            RecordJson.string(new Facets(List.of(), List.of(), null, null, false))));
    Stream.of("results", "extra_tries")
        .flatMap(key -> row.path(key).valueStream())
        .forEach(
            result ->
                ((ObjectNode) result)
                    .retain("outcome", "score", "cause", "judge")
                    .put("reason", "The row was erased."));
  }
}
