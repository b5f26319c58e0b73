package dev.evalsync.app.runs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.app.Main;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs that once ended green, and should not have. */
class TrueVerdictsTest {
  @TempDir Path folder;
  private Project project;

  @BeforeEach
  void passingRows() {
    project =
        new Project(folder).config("grader: exact_match\n").rows(25).answers(25, i -> "Paris");
  }

  @Test
  void rowsThatBrokeLeadTheReportAndFailMaxRegressions() {
    project.run();
    project.answers(25, i -> i < 20 ? "Paris" : "Lyon");
    Cli unset = project.run("--baseline", "latest", "--format", "text", "--output", "first.json");
    assertThat(unset.exit()).isZero();
    assertThat(unset.out().lines().skip(1).findFirst())
        .contains("Broke since the baseline (5): r20, r21, r22, r23, r24");
    assertThat(unset.out()).contains("no max_regressions is set").doesNotContain("extra tries");

    project.answers(25, i -> "Paris").run();
    project
        .answers(25, i -> i < 20 ? "Paris" : "Lyon")
        .config("grader: exact_match\ngate: {max_regressions: 4}");
    Cli failed = project.run("--baseline", "latest");
    assertThat(failed.exit()).isEqualTo(1);
    assertThat(failed.json().get("regressions")).hasSize(5);
    assertThat(failed.json().at("/examples/24/extra_tries")).hasSize(3);

    assertThat(project.run("--baseline", "latest").json().get("warnings").toString())
        .contains("failed its own gate", "last-good");
  }

  @Test
  void editedRowThatBrokeIsNamedThoughItIsNotCompared() {
    String good =
        project
            .config("grader: exact_match\ngate: {max_regressions: 0}")
            .rows(2)
            .run()
            .json()
            .get("run")
            .asText();
    List<String> rows = TestFiles.read(folder.resolve("rows.jsonl")).lines().toList();
    project.write("rows.jsonl", rows.get(0), rows.get(1).replace("Paris", "Lyon"));
    assertThat(project.run("--baseline", "latest", "--format", "text").out())
        .contains(
            "No unchanged row broke", "leaves out 1 new or edited row that never passed: r1.");
    assertThat(project.run("--baseline", good).json().get("warnings").toString())
        .contains("never passed: r1.");
  }

  @Test
  void lastGoodPassesOverFailedRuns() {
    String good = project.run().json().get("run").asText();
    project.answers(25, i -> "Lyon");
    for (int again = 0; again < 2; again++) {
      Cli run = project.run("--baseline", "last-good");
      assertThat(run.exit()).isEqualTo(1);
      assertThat(run.json().at("/baseline/run_a").asText()).isEqualTo(good);
    }
  }

  @Test
  void baselineThatSharesNoRowFails() {
    project.run();
    project.write("rows.jsonl", "{'id':'r0','input':'another','expected':'Paris'}");
    Cli run = project.run("--baseline", "latest", "--format", "text");
    assertThat(run.exit()).isEqualTo(1);
    assertThat(run.out()).contains("FAIL  The baseline shares no unchanged row");
  }

  @Test
  void rowsThatSwapTheirGivenIdsAreStillPaired() {
    String paris = "{'input':'q','expected':'Paris'}";
    String lyon = "{'input':'q','expected':'Lyon'}";
    try (LocalServer target = new LocalServer(request -> LocalServer.completion("Paris"))) {
      project.config(target.asTarget() + "grader: exact_match\ngate: {max_regressions: 0}");
      project.write("twins.jsonl", paris, lyon).cli("run", "twins.jsonl");
      target.answerWith(request -> LocalServer.completion("Nice"));
      Cli run =
          project
              .write("twins.jsonl", lyon, paris)
              .cli("run", "twins.jsonl", "--baseline", "latest", "--format", "json");
      assertThat(run.exit()).isEqualTo(1);
      assertThat(run.json().get("regressions")).singleElement().asString().contains("-2");
      assertThat(run.json().at("/baseline/changed")).isEmpty();
      assertThat(run.json().at("/baseline/warnings").toString()).contains("swapped ids");
    }
  }

  @Test
  void misspeltTagIsCorrectedAndNeverLatest() {
    project.write("rows.jsonl", "{'id':'r0','input':'q','expected':'Paris','tags':['shipping']}");
    String whole = project.run().json().get("run").asText();
    assertThat(project.run("--tags", "shiping").err()).contains("Did you mean shipping?");
    assertThat(project.run("--baseline", "latest").json().at("/baseline/run_a").asText())
        .isEqualTo(whole);
  }

  @ParameterizedTest
  @ValueSource(strings = {"evals", "./evals/", "evals/a.jsonl"})
  void checkoutOfAGitDatasetHasItsSettings(String path) {
    project
        .write("evals/a.jsonl", "{'id':'r0','input':'q','expected':'Lyon'}")
        .config(
            """
            grader: exact_match
            datasets: [{name: research, git: {url: remote.git, path: evals}, gate: {min_pass_rate: 0.9}}]
            """);
    Cli run = project.cli("run", path, "--answers", "answers.txt");
    assertThat(run.exit()).as(run.err()).isEqualTo(1);
    assertThat(run.out())
        .contains("min_pass_rate is 90%", "The settings of the dataset research apply");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "run rows.jsonl --answers answers.txt --format json",
        "check rows.jsonl",
        "runs --format json",
        "sync rows.jsonl --dry-run",
        "--version"
      })
  void outputThatIsLostExitsWithThree(String command) throws IOException {
    Writer full = Writer.nullWriter();
    full.close();
    StringWriter err = new StringWriter();
    Environment environment =
        new Environment(
            new PrintWriter(full),
            new PrintWriter(err, true),
            Map.of(),
            folder,
            false,
            Clock.systemUTC());
    assertThat(Main.run(environment, command.split(" "))).as(err.toString()).isEqualTo(3);
    assertThat(err.toString()).containsOnlyOnce("Not all of the output");
  }
}
