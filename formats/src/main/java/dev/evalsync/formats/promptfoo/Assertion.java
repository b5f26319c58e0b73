package dev.evalsync.formats.promptfoo;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.yaml.Yaml;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Check;
import dev.evalsync.schemas.rows.Example;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One of promptfoo's assertions.
 *
 * @param type without its {@code not-}
 * @param obstacle why it can't be run here, whatever its type
 */
record Assertion(
    String type, boolean negated, JsonNode value, JsonNode threshold, Optional<String> obstacle) {
  private static final Set<String> RUBRICS =
      Set.of("llm-rubric", "model-graded-closedqa", "g-eval", "grade");
  private static final Set<String> FACTUALITY = Set.of("factuality", "model-graded-factuality");
  private static final Map<String, String> GRADERS =
      Map.of(
          "equals",
          "exact_match",
          "contains",
          "contains",
          "regex",
          "regex",
          "similar",
          "semantic_similarity");

  /** In a table an assertion is {@code type(threshold): value}, or just the text to equal. */
  private static final Pattern IN_CELL =
      Pattern.compile(
          "(?s)((?:not-)?(?:equals|i?contains(?:-[a-z]+)?|regex|similar|starts-with|is-[a-z-]+|llm-rubric|grade|g-eval|factuality"
              + "|model-graded-[a-z]+|javascript|fn|eval|python|ruby|file|webhook|levenshtein|latency|cost|perplexity(?:-score)?|rouge-n|bleu|gleu|meteor"
              + "|answer-relevance|context-[a-z]+|conversation-relevance|classifier|moderation|guardrails|finish-reason|word-count|tool-call-f1"
              + "|search-rubric|select-best|trace-[a-z-]+))(?:\\(([\\d.]+)\\))?(?::\\s*(.*))?");

  /** Reads an assertion as YAML has it, or a table's cell. */
  static Assertion of(JsonNode written) {
    if (written.isObject()) {
      return of(
          written.path("type").asText("assertion"),
          written.path("value"),
          written.path("threshold"));
    }
    Matcher cell = IN_CELL.matcher(written.asText().strip());
    if (!cell.matches() || cell.group().matches("[a-z]+")) {
      return of("equals", written, MissingNode.getInstance());
    }
    return of(cell.group(1), text(cell.group(3)), text(cell.group(2)));
  }

  private static Assertion of(String type, JsonNode value, JsonNode threshold) {
    return new Assertion(
        type.replaceFirst("^not-", ""),
        type.startsWith("not-"),
        value,
        threshold,
        Optional.empty());
  }

  private static JsonNode text(@Nullable String group) {
    return group == null ? MissingNode.getInstance() : TextNode.valueOf(group);
  }

  Assertion withValue(JsonNode other) {
    return new Assertion(type, negated, other, threshold, obstacle);
  }

  Assertion blocked(String why) {
    return new Assertion(type, negated, value, threshold, obstacle.or(() -> Optional.of(why)));
  }

  private boolean isPlain() {
    return !negated && obstacle.isEmpty() && !Json.isBlank(value);
  }

  boolean isRubric() {
    return isPlain() && RUBRICS.contains(type);
  }

  boolean isFactuality() {
    return isPlain() && FACTUALITY.contains(type);
  }

  /** The grader that does just this with the value as a row's reference. */
  Optional<String> grader() {
    boolean same = isPlain() && !(type.equals("equals") && value.isArray()) && !hasOuterSpace();
    return same ? Optional.ofNullable(GRADERS.get(type)) : Optional.empty();
  }

  /** The grader {@code contains} would trim it, and then find " no " in "nobody". */
  private boolean hasOuterSpace() {
    String text = value.asText();
    return type.endsWith("contains")
        && (text.startsWith(" ") || text.endsWith(" ") || (text.isBlank() && !text.isEmpty()));
  }

  Check toCheck() {
    Check check = obstacle.isPresent() ? unchecked(obstacle.get()) : runnable();
    return negated ? check.with("not") : check;
  }

  private Check runnable() {
    if (RUBRICS.contains(type)) {
      return scored(Example.JUDGE, value);
    }
    if (FACTUALITY.contains(type)) {
      return scored(Example.JUDGE, TextNode.valueOf("Agrees with this: " + Json.text(value)));
    }
    return switch (type) {
      case "equals" -> Check.of("exact_match", value.isArray() ? Json.array().add(value) : value);
      case "regex" -> Check.of("regex", value);
      case "similar" -> scored("semantic_similarity", value);
      case "contains", "icontains" ->
          withCase(hasOuterSpace() ? literal("") : Check.of("contains", value));
      case "contains-any", "icontains-any" -> withCase(Check.of("contains", items()));
      case "contains-all", "icontains-all" -> withCase(Check.of("contains", items()).with("all"));
      case "starts-with" -> Json.isBlank(value) ? unchecked("it has no value") : literal("^");
      case "is-json" -> Check.of(Check.JSON_SCHEMA, schema());
      case "contains-json" -> Check.of(Check.JSON_SCHEMA, schema()).with("embedded");
      case "latency" -> Check.of(Check.MAX_LATENCY, TextNode.valueOf(Json.text(threshold) + "ms"));
      case "javascript", "python", "ruby", "fn", "eval", "file" ->
          unchecked("evalsync runs no code from a dataset");
      default -> unchecked("evalsync has no check like it");
    };
  }

  private Check unchecked(String why) {
    return Check.of(type, value)
        .unchecked(
            "promptfoo's \"%s\" is not checked, as %s. Replace it with a check, or say it in a rubric."
                .formatted(type, why));
  }

  private Check scored(String grader, JsonNode against) {
    Check check = Check.of(grader, against);
    return Json.isBlank(threshold) ? check : check.with(Example.MIN_SCORE, threshold);
  }

  private Check withCase(Check check) {
    return type.startsWith("i") ? check.with("ignore_case") : check;
  }

  private Check literal(String anchor) {
    return Check.of("regex", TextNode.valueOf(anchor + Pattern.quote(Json.text(value))));
  }

  private JsonNode items() {
    if (value.isArray()) {
      return value;
    }
    ArrayNode items = Json.array();
    Stream.of(value.asText().split(","))
        .map(String::strip)
        .filter(item -> !item.isEmpty())
        .forEach(items::add);
    return items;
  }

  private JsonNode schema() {
    if (!value.isTextual()) {
      return value;
    }
    try {
      return value.asText().isBlank() ? MissingNode.getInstance() : Yaml.parse("", value.asText());
    } catch (InvalidDatasetException e) {
      return value;
    }
  }
}
