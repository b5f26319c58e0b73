package dev.evalsync.app.runs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.formats.Dataset;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** matchspec's harness and suite files, run as they are. */
class MatchspecTest {
  private static final String EXACT = "[{type: exact_match, name: exact}]";

  @TempDir Path folder;

  @BeforeEach
  void writeDataset() {
    TestFiles.write(
        folder.resolve("data/qa.yml"),
        """
        version: 1
        name: Shop
        description: Four questions
        examples:
          - {id: a, input: Paris, expected: Paris, tags: [geo]}
          - {id: b, input: PARIS, expected: Paris, tags: [geo]}
          - {id: c, input: 'It is "Paris"', expected: Paris}
          - {id: d, input: 'water ', expected: water, tags: [science]}
        """);
  }

  private void harness(String name, String model, String graders) {
    TestFiles.write(
        folder.resolve("harnesses/" + name + ".yml"),
        "version: 1\nname: %s\ndataset: ../data/qa.yml\nmodel: %s\ngraders: %s\n"
            .formatted(name, model, graders));
  }

  private Cli run(Object... args) {
    return Cli.run(
        folder,
        Map.of("KEY", "sesame-1234"),
        Stream.concat(Stream.of("run", "--format", "json"), Stream.of(args)).toArray());
  }

  private static String passed(JsonNode report) {
    return report
        .path("examples")
        .valueStream()
        .filter(row -> row.at("/results/0/outcome").asText().equals("passed"))
        .map(row -> row.path("id").asText())
        .collect(Collectors.joining());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          {type: echo} | exact_match | {} | ad
          {type: echo} | exact_match | {case_sensitive: false} | abd
          {type: echo} | exact_match | {trim_whitespace: false} | a
          {type: echo} | contains | {} | acd
          {type: echo} | regex | {pattern: '^{{expected}}$', flags: i} | ab
          {type: echo} | regex | {pattern: '^(?P<w>[[:upper:]]+)$'} | b
          {type: noop} | contains | {} | ~~
          {type: command, command: [cat]} | exact_match | {trim_whitespace: false} | a
          {type: command, command: [printf, '%s'], input_via: arg} | exact_match | {} | ad
          {type: command, command: [printenv, INPUT], input_via: env} | exact_match | {} | ad
          """)
  void modelsAndGradersKeepTheirMeaning(
      String model, String grader, String config, String passing) {
    harness("h", model, "[{type: %s, name: g, config: %s}]".formatted(grader, config));
    Cli run = run("harnesses/h.yml");
    assertThat(run.exit()).as(run.err()).isEqualTo(1);
    assertThat(passed(run.json())).isEqualTo(passing);
    assertThat(run.json().at("/results/errored").asInt()).isZero();
    assertThat(run.json().path("name").asText()).isEqualTo("Shop: Four questions");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          thresholds: {overall: 0.75} | 1
          thresholds: {overall: 0.75, exact: 0.5} | 0
          thresholds: {overall: 0.5}, statistics: {use_lower_bound: true} | 1
          thresholds: {overall: 0.17}, statistics: {use_lower_bound: true} | 1
          thresholds: {overall: 0.17}, statistics: {use_lower_bound: true, confidence_level: 0.9} | 0
          thresholds: {overall: 0.5}, statistics: {min_sample_size: 30} | 0
          thresholds: {overall: 0.5}, statistics: {min_sample_size: 30, min_sample_action: fail} | 1
          tags: [science] | 0
          thresholds: {exakt: 0.5} | 2
          """)
  void eachGraderHasItsOwnThreshold(String keys, int exit) {
    harness(
        "h",
        "{type: echo}",
        "[{type: exact_match, name: exact, weight: 3}, {type: contains, name: has, threshold: 0.17,"
            + " weight: 1}]");
    TestFiles.write(
        folder.resolve("matchspec.yml"),
        "version: 1\nsuites: [{name: s, harnesses: [harnesses/h.yml], " + keys + "}]\n");
    Cli run = run();
    assertThat(run.exit()).as(run.err() + run.out()).isEqualTo(exit);
    if (keys.endsWith("exact: 0.5}")) {
      assertThat(run.json().at("/examples/2/results/0/score").asDouble()).isEqualTo(0.25);
    }
  }

  @Test
  void httpModelAndJudgeGetWhatTheHarnessWrote() {
    try (LocalServer model =
            new LocalServer(
                request ->
                    request.body().contains("water")
                        ? new LocalServer.Response(422, "{}")
                        : new LocalServer.Response(
                            200, Json.object().set("out", request.json().get("q"))));
        LocalServer judge =
            new LocalServer(
                request ->
                    LocalServer.completion(
                        request.body().contains("PARIS") ? "3" : "Score: 8/10"))) {
      harness(
          "h",
          "{type: http, endpoint: '%s', api_key_env: KEY, request_template: '{\"q\": \"{{input}}\"}', response_path: out}"
              .formatted(model.url()),
          "[{type: llm_judge, name: j, threshold: 0.5, config: {endpoint: '%s/v1/chat/completions', model: m, score_parser: integer_0_10, prompt_template: 'Rate {{output}} for {{expected}}'}}]"
              .formatted(judge.url()));
      Cli run = run("harnesses/h.yml");
      assertThat(run.exit()).as(run.err()).isZero();
      assertThat(passed(run.json())).isEqualTo("ac");
      assertThat(run.json().path("pass_rate").asDouble()).isEqualTo(0.5);
      assertThat(model.requests())
          .allSatisfy(
              request ->
                  assertThat(request.headers().getFirst("Authorization"))
                      .isEqualTo("Bearer sesame-1234"));
      assertThat(judge.requests())
          .extracting(request -> request.json().at("/messages/0/content").asText())
          .contains("Rate It is \"Paris\" for Paris");
    }
  }

  @Test
  void suiteRunsEveryHarnessAndInitWritesTheSame() {
    harness("h", "{type: echo}", EXACT);
    harness("other", "{type: noop}", EXACT);
    TestFiles.write(
        folder.resolve("harnesses/inline.yml"),
        "version: 1\n"
            + "name: inline\n"
            + "dataset: {name: i, examples: [{id: x, input: q, expected: q, tags: [geo]}]}\n"
            + "model: {type: echo}\n"
            + "graders: "
            + EXACT);
    TestFiles.write(
        folder.resolve("matchspec.yml"),
        """
        version: 1
        suites:
          - {name: core, harnesses: [harnesses/h.yml, harnesses/inline.yml], thresholds: {overall: 0.5}}
          - {name: bad, harnesses: [harnesses/other.yml]}
        """);
    assertThat(run("matchspec.yml").exit()).isEqualTo(1);
    assertThat(run("harnesses").json().path("datasets")).hasSize(3);
    assertThat(run("--suite", "cor").err()).contains("core, bad");
    Cli science = run("matchspec.yml", "--suite", "core", "--tags", "science");
    assertThat(science.exit()).isZero();
    assertThat(science.json().path("warnings").toString())
        .contains("inline has no row with the tags");
    assertThat(
            Cli.run(folder, "check", "matchspec.yml", "--format", "json")
                .json()
                .findValuesAsText("dataset"))
        .containsExactly("h", "inline", "other");

    assertThat(Cli.run(folder, "init", "--suite", "core").exit()).isZero();
    Cli again = run();
    assertThat(again.exit()).as(again.err()).isZero();
    assertThat(again.json().path("datasets").valueStream().map(MatchspecTest::passed))
        .containsExactly("ad", "x");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {type: echo} | [{type: bleu, name: b}] | graders[0].type is "bleu"
          {type: echo} | [{type: contains, name: a, weight: 1}, {type: regex, name: b}] | graders[1].weight
          {type: http, endpoint: 'http://127.0.0.1:1', method: GET} | [{type: contains, name: a}] | model.method
          {type: echo} | [{type: llm_judge, name: j, config: {model: m, prompt_template: '{{output}}', score_parser: custom}}] | score_parser
          """)
  void whatCannotBeCarriedOverIsNamed(String model, String graders, String named) {
    harness("h", model, graders);
    Cli run = run("harnesses/h.yml");
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains("h.yml", named);
  }

  @Test
  void harnessInADatasetsFolderIsNoRow() {
    harness("h", "{type: echo}", EXACT);
    assertThat(Dataset.load(folder).examples())
        .extracting(Example::id)
        .containsExactly("a", "b", "c", "d");
  }

  @Test
  void withNoPathTheExamplesOfACatalogAreChecked() {
    TestFiles.write(
        folder.resolve("schemaflux.yml"), "input: {dir: examples, exclude: [old.md]}\n");
    for (String name : List.of("new", "old")) {
      TestFiles.write(
          folder.resolve("examples/" + name + ".md"),
          "---\ntitle: T\ninput: Open?\nexpected_output: 'Yes'\n---\n");
    }
    assertThat(Cli.run(folder, "check", "--format", "json").json().path("rows").asInt())
        .isEqualTo(1);
    assertThat(run().json().path("rows").asInt()).isEqualTo(1);
  }

  private void inline(String examples, String model, String graders) {
    TestFiles.write(
        folder.resolve("h.yml"),
        "version: 1\nname: h\ndataset: {name: d, examples: [%s]}\nmodel: %s\ngraders: %s\n"
            .formatted(examples, model, graders));
  }

  @Test
  void containsHeedsTheSpacesAroundTheReference() {
    inline(
        "{id: a, input: concatenate, expected: ' cat '}, {id: b, input: a cat sat, expected: ' cat"
            + " '}, {id: c, input: cat, expected: \"cat\\n"
            + "\"}",
        "{type: echo}",
        "[{type: contains, name: has}]");

    assertThat(passed(run("h.yml").json())).isEqualTo("bc");
    assertThat(Cli.run(folder, "run", "h.yml").out()).contains("contains (has) failed");
  }

  @Test
  void checkFindsTheRowThatRunSkipsForWantOfAReference() {
    inline("{id: a, input: q, expcted: q}", "{type: echo}", EXACT);

    assertThat(Cli.run(folder, "check", "h.yml").out())
        .contains("would skip 1 of 1", "and there is none");
  }

  @Test
  void graderThatNeverRanMeetsNoThreshold() {
    inline(
        "{id: a, input: q, expected: q}",
        "{type: command, command: ['false']}",
        "[{type: exact_match, name: e, threshold: 0}]");

    assertThat(run("h.yml").exit()).isEqualTo(1);
  }

  @Test
  void initTakesTheFileThatTheVariableNames() {
    inline("{id: a, input: q, expected: q}", "{type: echo}", EXACT);
    TestFiles.write(
        folder.resolve("ci.yml"), "version: 1\nsuites: [{name: s, harnesses: [h.yml]}]\n");

    assertThat(Cli.run(folder, Map.of("MATCHSPEC_CONFIG", "ci.yml"), "init").exit()).isZero();
    assertThat(passed(run().json())).isEqualTo("a");
  }

  @ParameterizedTest
  @ValueSource(strings = {"{type: echo}", "{type: command, command: [xargs, printf, '=%s=']}"})
  void inputWithoutQuotesIsStillText(String model) {
    inline(
        "{id: a, input: 1.10, expected: 1.10}, {id: b, input: true, expected: true}",
        model,
        "[{type: regex, name: r, config: {pattern: '^=?{{expected}}=?$'}}]");

    assertThat(passed(run("h.yml").json())).isEqualTo("ab");
  }
}
