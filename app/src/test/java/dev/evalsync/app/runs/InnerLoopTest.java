package dev.evalsync.app.runs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.Programs;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A Python agent that retrieves, run as its author would run it. */
class InnerLoopTest {
  private static final String AGENT =
      """
      PAGES = {"depot": "The depot is in Gdansk.", "hours": "It opens at 9."}

      def answer(question, pages=PAGES):
          with open("calls", "a") as calls:
              calls.write("x")
          found = [text for word, text in pages.items() if word in question]
          return {"answer": "<think>Hm.</think>" + (found[0] if found else "=No idea."), "context": found,
                  "tool_calls": [{"name": "search", "arguments": {"top": 1.50}}], "cost": 0.001,
                  "usage": {"input_tokens": 90, "output_tokens": 12}, "trace_url": "https://traces.example/7"}

      def broken(question):
          return answer(question, {"hours": "It opens at 9.", "depot": "Bananas are yellow."})
      """;

  @TempDir Path folder;
  private Project project;

  @BeforeEach
  void setUp() {
    Programs.need("python3");
    TestFiles.write(folder.resolve("agent.py"), AGENT);
    project =
        new Project(folder)
            .config(
                """
                target: {type: python, function: "agent:broken"}
                targets:
                  good: {type: python, function: "agent:answer"}
                  bad: {type: python, function: "agent.py:broken"}
                  missing: {type: python, function: "agnet:answer"}
                repetitions: 1
                grader: contains
                gate: {min_pass_rate: 1}
                """);
    rows("Gdansk");
  }

  private void rows(String city) {
    project.write(
        "rows.jsonl",
        "{'id':'depot','input':'Where is the depot?','expected':'"
            + city
            + "','notes':'Names the city'}",
        "{'id':'hours','inputs':{'messages':[{'role':'user','content':'Hello'},{'role':'assistant','content':'Hi"
            + " there'},{'role':'user','content':'When?'}]},'expected':'9'}",
        "{'id':'open','inputs':{'hours':1.50,'big':1e3},'expected':'9'}");
  }

  private int calls() {
    return Files.exists(folder.resolve("calls"))
        ? TestFiles.read(folder.resolve("calls")).length()
        : 0;
  }

  @Test
  void everyFormatShowsWhyARowFailed() {
    List<String> files = List.of("r.txt", "r.xml", "r.md", "r.html", "out/r.csv", "r.json");
    Cli run =
        project.run(
            Stream.concat(
                    Stream.of("--name", "First try"),
                    files.stream().flatMap(file -> Stream.of("--output", file)))
                .toArray());

    assertThat(run.exit()).as(run.err()).isEqualTo(1);
    for (String file : files) {
      assertThat(TestFiles.read(folder.resolve(file)))
          .as(file)
          .contains(
              "First try",
              "python:agent:broken",
              "Where is the depot?",
              "Names the city",
              "Gdansk",
              "Bananas are yellow.",
              "search",
              "Hm.",
              "https://traces.example/7",
              "Hi there");
    }
    assertThat(TestFiles.read(folder.resolve("r.txt")))
        .startsWith("2 of 3 rows failed\n")
        .contains(
            "assistant: Hi there",
            "Context: (nothing was retrieved)",
            "270 tokens in and 36 out; cost 0.003");
    assertThat(TestFiles.read(folder.resolve("out/r.csv"))).contains(",'=No idea.,");
    JsonNode row = run.json().at("/examples/0");
    assertThat(
            ((ObjectNode) row.at("/results/0"))
                .deepCopy()
                .retain("context", "tool_calls", "usage", "cost"))
        .isEqualTo(
            Api.json(
                """
                {"context":["Bananas are yellow."],"tool_calls":[{"name":"search","arguments":{"top":1.5}}],
                 "usage":{"input_tokens":90,"output_tokens":12},"cost":0.001}\
                """));
    assertThat(row.at("/results/0/latency_ms").isNumber()).isTrue();
    assertThat(project.cli("report", "--format", "json").out()).isEqualTo(run.out());
    assertThat(project.cli("runs").out())
        .containsPattern("rows +3 +33.3% +fail +python:agent:broken +First try");
  }

  @Test
  void savedAnswersAreJudgedAgainWithNoCall() {
    JsonNode first = project.run("--repetitions", 2).json();
    rows("Bananas");

    JsonNode again = project.run("--answers", "latest").json();

    assertThat(calls()).isEqualTo(6);
    assertThat(again.path("answers_of")).isEqualTo(first.path("run"));
    assertThat(again.path("target")).isEqualTo(first.path("target"));
    assertThat(again.at("/results/passed").asInt()).isEqualTo(4);
    assertThat(again.at("/examples/0/results/1/context"))
        .isEqualTo(first.at("/examples/0/results/1/context"));

    project.write("rows.jsonl", "{'id':'depot','input':'Another question?','expected':'Bananas'}");
    assertThat(
            project
                .run("--answers", first.path("run").asText())
                .json()
                .at("/examples/0/results/0/cause")
                .asText())
        .isEqualTo("inputs_changed");
  }

  @Test
  void targetsStandSideBySide() {
    Cli run = project.run("--target", "good,bad", "--output", "both.html");

    assertThat(run.exit()).isEqualTo(1);
    assertThat(run.json().at("/comparisons/0/regressed")).isEqualTo(Api.json("[\"depot\"]"));
    assertThat(run.json().at("/runs/1/target").asText()).isEqualTo("bad (python:agent.py:broken)");
    assertThat(TestFiles.read(folder.resolve("both.html")))
        .containsSubsequence("Regressed", "Before", "is in Gdansk.", "After", "Bananas");
    for (String format : List.of("text", "markdown", "html")) {
      assertThat(
              project
                  .cli(
                      "compare",
                      run.json().at("/runs/0/run").asText(),
                      "latest",
                      "--format",
                      format)
                  .out())
          .containsSubsequence("Where is the depot?", "is in Gdansk.", "Bananas");
    }
    assertThat(project.run("--resume", run.json().at("/runs/1/run").asText()).json().path("runs"))
        .hasSize(2);
  }

  @Test
  void runOfAFewIdsIsNotTheLatestBaseline() {
    String full = project.run().json().path("run").asText();

    assertThat(project.run("--id", "open").exit()).isZero();
    assertThat(project.run("--baseline", "latest").json().at("/baseline/run_a").asText())
        .isEqualTo(full);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --id | open,depto | Did you mean depot?
          --target | good,missing | No module named 'agnet'
          --target | god | The targets are good, bad, missing
          --output | report.pdf | must end in
          """)
  void mistakeStopsTheRunBeforeAnyCall(String option, String value, String message) {
    Cli run = project.run(option, value);

    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains(message);
    assertThat(calls()).isZero();
    assertThat(project.cli("runs", "--format", "json").json().path("runs")).isEmpty();
  }

  @Test
  void reportNeverReplacesTheRows() {
    project.write("rows.csv", "input,expected", "q,a");

    assertThat(project.cli("run", "rows.csv", "--output", "rows.csv").exit()).isEqualTo(2);
    assertThat(TestFiles.read(folder.resolve("rows.csv"))).startsWith("input,");
  }

  @Test
  void reportNamesTheCommitAndSaysWhenFilesDifferFromIt() throws Exception {
    for (String command :
        List.of("init -q", "add .", "-c user.name=a -c user.email=a@example.com commit -qm a")) {
      assertThat(
              new ProcessBuilder(("git " + command).split(" "))
                  .directory(folder.toFile())
                  .start()
                  .waitFor())
          .isZero();
    }
    JsonNode clean = project.run().json();
    rows("Porto");

    assertThat(clean.path("commit").asText()).hasSize(40);
    assertThat(clean.path("uncommitted").asBoolean(true)).isFalse();
    assertThat(project.run("--format", "text").out())
        .contains(
            "commit "
                + clean.path("commit").asText().substring(0, 12)
                + " with uncommitted changes");
  }

  @Test
  void everyDatasetIsRunAndTheWorstDecides() {
    project.config(
        """
        target: {type: python, function: "agent:answer"}
        datasets: [{name: gone, files: gone.jsonl}, {name: rows, files: rows.jsonl}]
        """);

    Cli run = project.cli("run", "--format", "json", "--output", "all.xml");

    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.json().at("/datasets/0/error").asText()).contains("gone.jsonl");
    assertThat(run.json().at("/datasets/1/rows").asInt()).isEqualTo(3);
    assertThat(TestFiles.read(folder.resolve("all.xml"))).contains("Dataset gone was not run");
  }

  @Test
  void pricesGiveTheCostOfTargetAndJudge() {
    try (LocalServer server = LocalServer.passingJudge()) {
      project
          .config(
              Project.model("target", "openai", server, ", price: {input: 1, output: 2}")
                  + Project.model(
                      "judge", "openai", server, ", price: {input: 0.25, output: 2.0}, prompt: v1"))
          .rows(2);

      JsonNode report = project.run().json();

      assertThat(report.at("/examples/0/results/0/cost").decimalValue())
          .isEqualByComparingTo("0.000013");
      assertThat(report.at("/target_usage/cost").decimalValue()).isEqualByComparingTo("0.000052");
      assertThat(report.at("/usage/cost").decimalValue()).isEqualByComparingTo("0.000031");
      assertThat(report.path("judge").asText()).isEqualTo("openai:m (prompt v1)");
      assertThat(server.bodies()).noneMatch(body -> body.contains("0.75"));
    }
  }
}
