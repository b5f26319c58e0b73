package dev.evalsync.app.datasets;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.formats.yaml.Yaml;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Every expectation in a file is checked by a run, or the run and {@code check} say that it is not.
 */
class ExpectationsTest {
  @TempDir Path folder;

  private Path write(String name, String text) {
    return TestFiles.write(folder.resolve(name), text);
  }

  private Cli run(Object... args) {
    return Cli.run(folder, args);
  }

  /** The report on one row, given as the inside of a YAML map, with an answer in YAML. */
  private JsonNode report(String row, String answer) {
    write("a.yml", "- {id: a, " + row + "}");
    write("answers.jsonl", Json.write(Yaml.parse("answer", "{id: a, " + answer + "}")));
    return run(
            "run", "a.yml", "--answers", "answers.jsonl", "--repetitions", "1", "--format", "json")
        .json();
  }

  private static String outcome(JsonNode report) {
    JsonNode result = report.at("/examples/0/results/0");
    return result.path("cause").asText(result.path("outcome").asText());
  }

  @ParameterizedTest(name = "{0} on {1}")
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          {type: contains, value: 30 days}, {type: not-contains, value: full refund} | A full refund in 30 days | failed
          {type: contains, value: 30 days}, {type: not-contains, value: full refund} | Within 30 days | passed
          {type: contains, value: a}, {type: contains, value: b} | a | failed
          {type: contains-all, value: [a, b]}     | a      | failed
          {type: contains-all, value: [a, b]}     | b a    | passed
          {type: not-contains-any, value: [a, b]} | b      | failed
          {type: icontains-any, value: [a, b]}    | B      | passed
          {type: icontains, value: gdansk}        | Gdansk | passed
          {type: contains, value: ' no '}         | nobody | failed
          {type: starts-with, value: 'Hi (you)'}  | Hi (you) there | passed
          {type: starts-with, value: Hi}          | Oh Hi  | failed
          {type: is-json}                         | {"a":1} | passed
          {type: is-json}                         | So {"a":1} | failed
          {type: contains-json, value: {required: [a]}} | So {x} and {"a":1}. | passed
          {type: not-regex, value: '[0-9]'}       | 4 of them | failed
          {type: latency, threshold: 500}         | Quick  | unchecked
          {type: javascript, value: 'true'}, {type: contains, value: a} | a | unchecked
          {type: javascript, value: 'true'}, {type: contains, value: a} | b | failed
          {type: contains, value: a, transform: output.trim()} | a | unchecked
          {type: rouge-n, value: a}               | a      | unchecked
          """)
  void promptfooAssertions(String assertions, String answer, String outcome) {
    assertThat(
            outcome(
                report("vars: {q: Q}, assert: [" + assertions + "]", "answer: '" + answer + "'")))
        .isEqualTo(outcome);
  }

  @ParameterizedTest(name = "{0} on {1}")
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          {type: regex, value: '^\\D+$', ignore_case: true}  | answer: Abc | passed
          {type: exact_match, value: YES, ignore_case: true} | answer: 'Yes' | passed
          {type: json_schema, value: {required: [intent]}}   | answer: '{"a":1}' | failed
          {type: json_schema, value: {$schema: 'http://json-schema.org/draft-07/schema#', properties: {a: {type: integer}}}} | answer: '{"a":1}' | passed
          {type: json_schema, value: {$ref: 'other.json'}}   | answer: '{}' | unchecked
          {type: json_schema, value: {required: intent}}     | answer: '{}' | unchecked
          {type: json_schema, value: {$ref: '#'}}            | answer: '{}' | bad_schema
          {type: max_latency, value: 2s}                     | answer: A, latency_ms: 2001 | failed
          {type: max_latency, value: 2s}                     | answer: A, latency_ms: 2000 | passed
          {type: llm_judge, value: Is polite}                | answer: Porto, context: Porto | unchecked
          {type: contains, value: A, nott: true}             | answer: A | unchecked
          {type: containz, value: A, not: true}              | answer: B | unchecked
          {type: tool_calls, value: [a, b], ordered: true}   | answer: A, tool_calls: [a, c, b] | passed
          {type: tool_calls, value: [a, b], ordered: true}   | answer: A, tool_calls: [b, a, b] | failed
          {type: tool_calls, value: [a, a]}                  | answer: A, tool_calls: [a] | failed
          {type: tool_calls, value: [{name: a, count: 1}]}   | answer: A, tool_calls: [a, a] | failed
          {type: tool_calls, value: [a, b], not: true}       | answer: A, tool_calls: [b] | failed
          {type: tool_calls, value: []}                      | answer: A, tool_calls: [b] | failed
          {type: tool_calls, value: [a, {name: a, arguments: {n: 20}}]} | answer: A, tool_calls: [{name: a, arguments: {n: 20.0, m: 1}}, a] | passed
          {type: tool_calls, value: [{name: a, arguments: {n: 20}}]}    | answer: A, tool_calls: [{name: a, arguments: {n: 200}}] | failed
          """)
  void checks(String check, String answer, String outcome) {
    assertThat(outcome(report("input: Q, checks: [" + check + "]", answer))).isEqualTo(outcome);
  }

  @ParameterizedTest(name = "{0} on {1}")
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          input: Q, expected_tools: [{name: get_quote}]      | answer: A, tool_calls: [get_quote, delete_account] | failed
          input: Q, expected_tools: [{name: get_quote}]      | answer: A, tool_calls: [get_quote] | passed
          input: Q, choices: [Gdansk, Porto], target: B      | answer: Porto  | passed
          input: Q, choices: [Gdansk, Porto], target: Porto  | answer: B      | passed
          input: Q, choices: [Gdansk, Porto], target: B      | answer: Gdansk | failed
          input: Q, choices: [Gdansk, Porto], target: Gdansk, grader: contains | answer: A bit like Porto | failed
          input: Where?, context: [It is in Porto.]          | answer: It is in Madrid. | failed
          input: Q, expected: Porto, checks: [{type: contains, value: in}] | answer: in Madrid | failed
          input: Q, notes: Declines politely, checks: [{type: contains, value: A}] | answer: A | needs_llm
          vars: {q: 'file://missing.txt'}, expected: A       | answer: A | attachment
          """)
  void rows(String row, String answer, String outcome) {
    assertThat(outcome(report(row, answer))).isEqualTo(outcome);
  }

  @Test
  void reportNamesWhatTheReaderLeftOut() {
    write("evals/a.csv", "id,input,expected\na,Q,A\n");
    write("evals/b.md", "---\ndraft: true\ninput: R\n---\n");
    write("answers.jsonl", "{\"id\":\"a\",\"answer\":\"A\"}");

    JsonNode report = run("run", "evals", "--answers", "answers.jsonl", "--format", "json").json();

    assertThat(report.get("warnings").toString()).contains("b.md", "Left out");
  }

  @Test
  void resultListsItsChecksAndTheReportItsFindings() {
    JsonNode report =
        report(
            "vars: {q: Q}, gold_city: G, assert: [{type: not-contains, value: refund}, {type:"
                + " python, value: x}]",
            "answer: A refund");
    JsonNode checks = report.at("/examples/0/results/0/checks");
    assertThat(
            checks
                .valueStream()
                .map(
                    check ->
                        check.path("type").asText() + " " + check.path("passed").asText("open")))
        .containsExactly("contains false", "python open");
    assertThat(checks.at("/0/reason").asText()).contains("refund");
    assertThat(report.path("warnings").toString())
        .contains("unchecked", "unused-expectation", "gold_city");
  }

  @Test
  void datasetsChecksApplyToEveryRowAndChangeItsFingerprint() {
    String row = "input: Q, expected: Porto";
    JsonNode before = report(row, "answer: As an AI I say Porto");
    write("evalsync.yml", "checks: [{type: contains, value: As an AI, not: true}]");
    JsonNode after = report(row, "answer: As an AI I say Porto");
    assertThat(List.of(outcome(before), outcome(after))).containsExactly("passed", "failed");
    assertThat(after.at("/examples/0/fingerprint").asText())
        .isNotEqualTo(before.at("/examples/0/fingerprint").asText());

    assertThat(outcome(report("input: Q", "answer: ''")))
        .as("a check that only rules out")
        .isNotEqualTo("passed");
    write("evalsync.yml", "checks: [{type: json_schema}]");
    assertThat(outcome(report("input: Q", "answer: '{}'"))).isEqualTo("passed");
    write("evalsync.yml", "checks: [{type: max_latency, value: soon}]");
    assertThat(run("check", "a.yml").err()).contains("needs a duration");
  }

  @Test
  void checkNamesColumnsForecastsAndFailsFindingsOnlyWhenStrict() {
    write(
        "a.yml",
        """
        - {question: P, truth: Gdansk, owner: ann}
        - {question: Q, rubric: Declines politely}
        - {question: R, rubric: Names Ontario}
        - {question: S, checks: [{type: regex, value: '('}, {type: contains, value: A}]}
        """);
    Cli check = run("check", "a.yml");
    assertThat(check.exit()).isZero();
    assertThat(check.out())
        .contains(
            "skip 0 of 4",
            "1 row may need an LLM judge",
            "input from \"question\"; expected from \"truth\"",
            "no grader reads: \"owner\"");
    Cli strict = run("check", "a.yml", "--strict", "--format", "json");
    assertThat(strict.exit()).isOne();
    assertThat(
            strict
                .json()
                .path("findings")
                .valueStream()
                .map(found -> found.path("rule").asText() + found.path("line")))
        .containsExactly("bare1", "unchecked4");

    write("evalsync.yml", "judge: {type: openai, model: m}");
    assertThat(run("check", "a.yml", "--format", "json").json().path("may_need_llm").asInt(-1))
        .isZero();
  }

  @Test
  void syncSaysWhatItLeaves() {
    String doubtful = "- id: a\n  input: Q\n  notes: It must cite ticket #12\n";
    Path file =
        write("a.yml", doubtful + "- {id: b, input: R, notes: {city: Porto, years: [1998]}}\n");
    Cli sync = run("sync", "a.yml");
    assertThat(sync.exit()).isZero();
    assertThat(sync.out()).contains("1 note copied", "Not written: a: Its reading is doubtful");
    assertThat(file)
        .content()
        .startsWith(doubtful + "- {id: b")
        .contains("city: Porto\\nyears:\\n  1998");

    String bedrock = "{\"prompt\":\"Q\",\"referenceResponse\":\"A\"}";
    Path closed = write("b.jsonl", bedrock);
    assertThat(run("sync", "b.jsonl"))
        .satisfies(
            refused ->
                assertThat(refused.exit() + refused.out())
                    .startsWith("1")
                    .contains("no extra keys"));
    assertThat(closed).hasContent(bedrock);
  }

  @Test
  void misspeltDefaultFailureModeIsRefused() {
    write("a.yml", "- {input: Q}");
    write("evalsync.yml", "sync: {default_failure_mode: groundng}");
    assertThat(run("sync", "a.yml").err()).contains("Did you mean grounding?");
    assertThat(folder.resolve("a.yml")).hasContent("- {input: Q}");
  }

  @ParameterizedTest
  @CsvSource({"yes, no", "1, 0", "Pass, FAIL"})
  void calibrateReadsASpreadsheetsLabels(String right, String wrong) {
    write(
        "a.csv",
        "ID,Input,Expected,Answer,Label\n1,Where?,Porto,Porto,%s\n2,Where?,Porto,Gdansk,%s\n"
            .formatted(right, wrong));
    assertThat(run("calibrate", "a.csv", "--format", "json").json().path("agreement").asDouble())
        .isOne();
  }

  @Test
  void placeholdersBansAndUngradedAnswersAreReported() {
    TestFiles.write(
        folder.resolve("sheet.csv"), "id,question,expected,Do not say\na,Where?,N/A,password\n");
    TestFiles.write(folder.resolve("given.jsonl"), "{\"id\":\"a\",\"answer\":\"x\"}\n".repeat(3));

    assertThat(
            Cli.run(folder, "run", "sheet.csv", "--answers", "given.jsonl", "--format", "json")
                .json()
                .path("warnings")
                .toString())
        .contains("doubtful-read", "unused-expectation", "--repetitions 3");
  }
}
