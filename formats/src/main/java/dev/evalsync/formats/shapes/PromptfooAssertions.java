package dev.evalsync.formats.shapes;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Notes;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns promptfoo's assertions into a row's reference, grader and criteria. */
public final class PromptfooAssertions {
  private static final Set<String> RUBRICS =
      Set.of("llm-rubric", "model-graded-closedqa", "g-eval", "grade");
  private static final Map<String, String> GRADERS =
      Map.of(
          "equals", "exact_match",
          "contains", "contains",
          "icontains", "contains",
          "regex", "regex",
          "similar", "semantic_similarity",
          "factuality", Example.JUDGE,
          "model-graded-factuality", Example.JUDGE);

  /** In a table an assertion is {@code type(threshold): value}, or just the text to equal. */
  private static final Pattern IN_CELL =
      Pattern.compile(
          "(?s)((?:not-)?(?:equals|i?contains(?:-[a-z]+)?|regex|similar|starts-with|is-[a-z-]+|llm-rubric|grade|g-eval|factuality"
              + "|model-graded-[a-z]+|javascript|fn|eval|python|file|webhook|levenshtein|latency|cost|perplexity(?:-score)?|rouge-n|bleu"
              + "|answer-relevance|context-[a-z]+|classifier|moderation))(?:\\(([\\d.]+)\\))?(?::\\s*(.*))?");

  private record Assertion(String type, JsonNode value, JsonNode threshold) {
    static Assertion of(JsonNode written) {
      if (written.isObject()) {
        return new Assertion(
            written.path("type").asText("$ref"), written.path("value"), written.path("threshold"));
      }
      Matcher cell = IN_CELL.matcher(written.asText().strip());
      if (!cell.matches() || cell.group().matches("[a-z]+")) {
        return new Assertion("equals", written, MissingNode.getInstance());
      }
      return new Assertion(
          cell.group(1),
          TextNode.valueOf(requireNonNullElse(cell.group(3), "")),
          TextNode.valueOf(requireNonNullElse(cell.group(2), "")));
    }

    /**
     * Whether the value is plain text, and not a template or a file that promptfoo would expand.
     */
    boolean isLiteral() {
      String text = Json.text(value);
      return !text.isBlank() && !text.contains("{{") && !text.startsWith("file://");
    }
  }

  private PromptfooAssertions() {}

  static void carryOver(
      List<JsonNode> written, ObjectNode outputs, ObjectNode metadata, Consumer<String> warn) {
    List<Assertion> all =
        written.stream().filter(one -> !Json.isBlank(one)).map(Assertion::of).toList();
    List<Assertion> rubrics =
        all.stream().filter(one -> RUBRICS.contains(one.type) && one.isLiteral()).toList();
    if (!rubrics.isEmpty()) {
      Stream<JsonNode> texts =
          Stream.concat(
              Stream.of(metadata.path(Example.EVALUATION_CRITERIA)),
              rubrics.stream().map(Assertion::value));
      metadata.put(
          Example.EVALUATION_CRITERIA,
          texts.flatMap(text -> Notes.text(text).stream()).collect(Collectors.joining("\n")));
      threshold(rubrics.get(0), metadata);
    }
    for (Assertion one : all) {
      String grader = GRADERS.get(one.type);
      if (rubrics.contains(one)) {
        continue;
      }
      String quoted = "assertion \"" + one.type + "\"";
      if (grader == null || !one.isLiteral()) {
        warn.accept(
            "The "
                + quoted
                + " is not carried over, here or in later rows like it. Say it in a note.");
      } else if (outputs.has(Example.EXPECTED)
          || (!rubrics.isEmpty() && one.type.equals("regex"))) {
        warn.accept(
            "A further "
                + quoted
                + " is not carried over, as a row has one grader. Say it in a note.");
      } else {
        outputs.set(Example.EXPECTED, one.value);
        if (rubrics.isEmpty()) {
          metadata.putIfAbsent(Example.GRADER, TextNode.valueOf(grader));
          threshold(one, metadata);
        } else if (!grader.equals(Example.JUDGE)) {
          warn.accept(
              "The "
                  + quoted
                  + " beside a rubric becomes the judge's reference, as a row has one grader.");
        }
      }
    }
  }

  private static void threshold(Assertion assertion, ObjectNode metadata) {
    if (!Json.isBlank(assertion.threshold)) {
      metadata.putIfAbsent(Example.MIN_SCORE, assertion.threshold);
    }
  }
}
