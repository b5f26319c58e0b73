package dev.evalsync.config.matchspec;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.config.Section;
import dev.evalsync.judge.graders.ChecksAlone;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Check;
import dev.evalsync.schemas.rows.DatasetName;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Translates one harness into a dataset with its target, checks and gate.
 *
 * @param defaults those of the suite file
 * @param statistics those of the suite file, which the suite's own beat
 */
record Harness(
    Matchspec translation, Section harness, Section defaults, Section suite, Section statistics) {
  private static final String[] STATISTICS = {
    "confidence_level", "use_lower_bound", "min_sample_size", "min_sample_action"
  };

  /** Returns the names of its graders. */
  Set<String> add(String prefix) {
    Matchspec.requireVersion(
        harness.allowAll(
            List.of("version", "name", "description", "dataset", "model", "graders"),
            Matchspec.CALL_KEYS));
    defaults.allowAll(Matchspec.CALL_KEYS);
    String name =
        DatasetName.nearest(
            Texts.shorten(prefix + harness.required("name"), 90)
                .replaceFirst("^[^A-Za-z0-9]+", ""));
    ArrayNode datasets = translation.keys().withArrayProperty("datasets");
    if (datasets.valueStream().anyMatch(other -> other.path("name").asText().equals(name))) {
      throw harness.error("name", "is also that of another harness. Give each its own.");
    }
    ObjectNode dataset =
        datasets
            .addObject()
            .put("name", name.isEmpty() ? "harness-" + datasets.size() : name)
            .put("files", translation.relative(rows()));
    suite.texts("tags").forEach(tag -> dataset.withArrayProperty("run_tags").add(tag));
    List<Section> graders = harness.sections("graders");
    if (graders.isEmpty()) {
      throw harness.missing("graders");
    }
    boolean verbatim = graders.stream().anyMatch(GraderEntry::keepsWhitespace);
    dataset.set(
        "target",
        new ModelEntry(
                translation,
                harness.section("model"),
                setting("timeout_seconds", 30),
                setting("retries", 0))
            .toTarget(verbatim));
    dataset.put("repetitions", 1).put("grader", ChecksAlone.NAME);
    Map<String, Double> thresholds = new LinkedHashMap<>();
    for (Section grader : graders) {
      if (grader.has("weight") != graders.get(0).has("weight")) {
        throw grader.error("weight", "must be on all graders, or on none.");
      }
      Section ofSuite = suite.section("thresholds");
      double threshold =
          grader
              .share("threshold")
              .or(() -> ofSuite.share(grader.required("name")))
              .or(() -> ofSuite.share("overall"))
              .orElse(1.0);
      if (thresholds.put(grader.required("name"), threshold) != null) {
        throw grader.error("name", "is used twice.");
      }
      dataset
          .withArrayProperty(Check.KEY)
          .add(new GraderEntry(translation, grader).toCheck(threshold));
    }
    dataset.set("gate", gate(thresholds));
    ObjectNode judge = translation.keys().withObjectProperty("judge");
    int concurrency =
        harness
            .variables()
            .first("MATCHSPEC_CONCURRENCY")
            .map(Secret::reveal)
            .filter(text -> text.matches("\\d{1,4}"))
            .map(Integer::valueOf)
            .orElseGet(() -> setting("concurrency", 4));
    judge.put("concurrency", Math.min(concurrency, judge.path("concurrency").asInt(concurrency)));
    if (harness.has("retry_delay_ms") || defaults.has("retry_delay_ms")) {
      translation.note(
          harness, "retry_delay_ms is not used. evalsync chooses the wait between tries.");
    }
    return thresholds.keySet();
  }

  private int setting(String key, int usual) {
    return harness.count(key).or(() -> defaults.count(key)).orElse(usual);
  }

  /** The harness itself, if its examples are inline. */
  private Path rows() {
    if (harness.raw("dataset").isObject()) {
      if (harness
          .section("dataset")
          .allow("version", "name", "description", "examples")
          .sections("examples")
          .isEmpty()) {
        throw harness.section("dataset").missing("examples");
      }
      return harness.file();
    }
    String path = harness.required("dataset");
    return Stream.of(harness.beside(path), suite.beside(path), translation.folder().resolve(path))
        .filter(Files::exists)
        .findFirst()
        .orElseThrow(
            () -> harness.error("dataset", "names " + path + ", and there is no such file."));
  }

  private ObjectNode gate(Map<String, Double> thresholds) {
    Section own = suite.section("statistics").allow(STATISTICS);
    statistics.allow(STATISTICS);
    Function<String, Section> with = key -> own.has(key) ? own : statistics;
    // An error fails no suite by itself. It counts as not passed in every rate.
    ObjectNode gate = Json.object().put("max_error_rate", 1);
    boolean bound = with.apply("use_lower_bound").flag("use_lower_bound").orElse(false);
    thresholds.forEach(gate.putObject(bound ? "check_lower_bounds" : "check_pass_rates")::put);
    with.apply("confidence_level")
        .share("confidence_level")
        .ifPresent(level -> gate.put("confidence", level));
    boolean fails =
        with.apply("min_sample_action")
            .oneOf("min_sample_action", "warn", "fail")
            .equals(Optional.of("fail"));
    with.apply("min_sample_size")
        .count("min_sample_size")
        .filter(rows -> rows > 0)
        .ifPresent(rows -> gate.put(fails ? "min_rows" : "warn_below_rows", rows));
    return gate;
  }
}
