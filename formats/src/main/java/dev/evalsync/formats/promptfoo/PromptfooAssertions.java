package dev.evalsync.formats.promptfoo;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.formats.columns.ColumnMapping;
import dev.evalsync.formats.columns.Reading;
import dev.evalsync.formats.columns.RowBuilder;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Notes;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns a test's assertions, and those that it inherits, into criteria, a reference and checks. */
final class PromptfooAssertions {
  private static final String COLUMN = "assert";
  private static final int MAX_DEPTH = 6;
  private static final int MAX_ASSERTIONS = 1_000;

  private final RowBuilder row;
  private final Reading reading;
  private final Vars vars;
  private final List<Assertion> all = new ArrayList<>();

  PromptfooAssertions(RowBuilder row, Reading reading, Vars vars) {
    this.row = row;
    this.reading = reading;
    this.vars = vars;
  }

  void carryOver(JsonNode defaults) {
    JsonNode test = row.source();
    row.assertions().forEach(written -> collect(written, 0));
    if (defaults.isTextual()) {
      all.add(
          Assertion.of(Json.object().put("type", PromptfooConfig.DEFAULTS).set("value", defaults))
              .blocked("its file can't be read"));
    } else if (!test.at("/options/disableDefaultAsserts").asBoolean()) {
      collect(defaults.path("assert"), 0);
    }
    if (Stream.of(test, defaults)
        .map(one -> one.path("options"))
        .anyMatch(options -> options.has("transform") || options.has("postprocess"))) {
      all.replaceAll(one -> one.blocked("it is about the result of a transform, which is code"));
    }
    if (all.size() > 1
        && Stream.of(test.path("threshold"), test.path("__threshold"), defaults.path("threshold"))
            .anyMatch(share -> share.asDouble(1) < 1)) {
      reading.guess(
          "promptfoo passes a test with a threshold on its assertions' mean score. Here each of"
              + " them must pass.");
    }
    takeRubrics();
    takeReference();
    String column =
        row.columns().all().stream()
            .filter(one -> one.role() == ColumnMapping.Role.ASSERTION)
            .map(ColumnMapping.Column::key)
            .findFirst()
            .orElse(PromptfooConfig.DEFAULTS);
    all.forEach(one -> row.addCheck(column, one.toCheck()));
  }

  private void collect(JsonNode written, int depth) {
    boolean opens = depth < MAX_DEPTH;
    JsonNode shared =
        written.path("$ref").asText().startsWith("#/")
            ? reading.settings().at(written.path("$ref").asText().substring(1))
            : MissingNode.getInstance();
    if (opens && written.isArray()) {
      written.forEach(item -> collect(item, depth + 1));
    } else if (opens && shared.isContainerNode()) {
      collect(shared, depth + 1);
    } else if (opens
        && written.path("type").asText().equals("assert-set")
        && written.path("threshold").asDouble(1) >= 1) {
      collect(written.path(COLUMN), depth + 1);
    } else if (written.path("weight").asDouble(1) == 0) {
      reading.guess(
          "An assertion of weight 0 can't fail a test in promptfoo, and is left out here.");
    } else if (!Json.isBlank(written)) {
      if (all.size() == MAX_ASSERTIONS) {
        throw new InvalidInputException(
            "This test has more than " + MAX_ASSERTIONS + " assertions. Split it.");
      }
      all.add(resolved(written));
    }
  }

  private Assertion resolved(JsonNode written) {
    Assertion one = Assertion.of(written);
    if (written.has("$ref")) {
      return one.withValue(written.path("$ref")).blocked("its $ref is not found in this file");
    }
    if (written.has("transform")) {
      one = one.blocked("it is about the result of a transform, which is code");
    }
    Optional<JsonNode> filled = vars.fill(one.value());
    if (filled.isEmpty()) {
      return one.blocked("its template is more than variables that the test has");
    }
    Optional<JsonNode> loaded = PromptfooConfig.load(filled.get(), reading);
    return loaded.isPresent()
        ? one.withValue(loaded.get())
        : one.blocked("its value is code, or a file that can't be read");
  }

  /** The rubrics that share the first one's threshold are the row's criteria. */
  private void takeRubrics() {
    List<Assertion> rubrics = all.stream().filter(Assertion::isRubric).toList();
    if (rubrics.isEmpty()) {
      return;
    }
    List<Assertion> alike =
        rubrics.stream()
            .filter(one -> Json.text(one.threshold()).equals(Json.text(rubrics.get(0).threshold())))
            .toList();
    Stream<JsonNode> texts =
        Stream.concat(
            Stream.of(row.metadata().path(Example.EVALUATION_CRITERIA)),
            alike.stream().map(Assertion::value));
    row.metadata()
        .put(
            Example.EVALUATION_CRITERIA,
            texts.flatMap(text -> Notes.text(text).stream()).collect(Collectors.joining("\n")));
    setThreshold(rubrics.get(0));
    all.removeAll(alike);
  }

  /**
   * A lone comparison is the row's reference with its grader, and a statement of fact is the
   * judge's.
   */
  private void takeReference() {
    if (row.outputs().has(Example.EXPECTED)) {
      return;
    }
    boolean judged = row.metadata().has(Example.EVALUATION_CRITERIA);
    Optional<Assertion> lone =
        all.size() == 1 && !judged
            ? Optional.of(all.get(0)).filter(one -> one.grader().isPresent())
            : Optional.empty();
    lone.or(() -> all.stream().filter(Assertion::isFactuality).findFirst())
        .ifPresent(
            one -> {
              row.outputs().set(Example.EXPECTED, one.value());
              if (!judged) {
                row.metadata()
                    .putIfAbsent(
                        Example.GRADER, TextNode.valueOf(one.grader().orElse(Example.JUDGE)));
                setThreshold(one);
              }
              all.remove(one);
            });
  }

  private void setThreshold(Assertion assertion) {
    if (!Json.isBlank(assertion.threshold())) {
      row.metadata().putIfAbsent(Example.MIN_SCORE, assertion.threshold());
    }
  }
}
