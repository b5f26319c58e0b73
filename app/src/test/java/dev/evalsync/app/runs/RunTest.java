package dev.evalsync.app.runs;

import static dev.evalsync.app.runs.Project.PASS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.app.testing.Cli;
import dev.evalsync.testkit.LocalServer;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RunTest {
  @TempDir Path folder;
  private final LocalServer server = LocalServer.passingJudge();

  @AfterEach
  void stop() {
    server.close();
  }

  private Project withModels() {
    return new Project(folder)
        .config(
            Project.model("judge", "openai", server, ", attempts: 1")
                + Project.model("target", "openai", server, ""));
  }

  private long judgeCalls() {
    return server.requests().stream().filter(Project::isForJudge).count();
  }

  @Test
  void errorsStayInTheDenominator() {
    server.answerWith(
        request ->
            !Project.isForJudge(request) || request.body().matches(".*q[01].*")
                ? LocalServer.completion(PASS)
                : Project.reply(500, "{}"));

    Cli run = withModels().rows(10).run();

    assertThat(run.exit()).isEqualTo(1);
    assertThat(run.json().get("pass_rate").asDouble()).isEqualTo(0.2);
    assertThat(run.json().get("error_rate").asDouble()).isEqualTo(0.8);
  }

  @Test
  void eachRepetitionIsItsOwnCallAndOnlyVerdictsAreCached() {
    Project project = withModels().rows(1);

    project.run("--repetitions", 5);
    assertThat(server.requests()).hasSize(10);
    assertThat(project.run("--repetitions", 5).json().at("/usage/cached").asInt()).isEqualTo(5);
    assertThat(server.requests()).hasSize(15);
    project.run("--repetitions", 5, "--no-cache");
    assertThat(judgeCalls()).isEqualTo(10);
    project
        .config(
            Project.model("judge", "openai", server, ", parameters: {seed: 1}")
                + Project.model("target", "openai", server, ""))
        .run("--repetitions", 5);
    assertThat(judgeCalls()).isEqualTo(15);
  }

  @Test
  void onlyTheRowWhoseNoteWasEditedReachesTheJudge() {
    Project project = withModels().answers(3, i -> "Paris");
    project
        .write("rows.jsonl", Project.lines(3, i -> "{'id':'r" + i + "','input':'q','notes':'old'}"))
        .run();
    server.requests().clear();

    project
        .write(
            "rows.jsonl",
            Project.lines(
                3,
                i ->
                    "{'id':'r"
                        + i
                        + "','input':'q','notes':'"
                        + (i == 1 ? "edited" : "old")
                        + "'}"))
        .run();

    assertThat(server.bodies()).hasSize(2).allMatch(body -> body.contains("edited"));
  }

  @Test
  void resumesAfterSpentQuotaWithoutPayingAgain() {
    server.answerWith(
        request ->
            server.requests().size() == 8
                ? Project.reply(429, "{'error':{'code':'insufficient_quota'}}")
                : LocalServer.completion(PASS));
    Project project = withModels().rows(4);
    assertThat(project.run("--repetitions", 3, "--concurrency", 1, "--no-cache").exit())
        .isEqualTo(3);

    assertThat(project.run("--resume", "latest", "--repetitions", 2).err())
        .contains("--repetitions differs");
    Cli resumed = project.run("--resume", "latest", "--no-cache");

    assertThat(resumed.json().at("/results/passed").asInt()).isEqualTo(12);
    assertThat(project.run("--resume", resumed.json().get("run").asText()).out())
        .isEqualTo(resumed.out());
    assertThat(server.requests()).hasSize(24 + 1);
  }

  @ParameterizedTest
  @CsvSource({"--max-calls, 5, 8", "--max-tokens, 50, 1"})
  void budgetStopsTheRunAndLosesNothing(String option, int limit, int concurrency) {
    Project project = withModels().rows(6);

    Cli stopped = project.run(option, limit, "--concurrency", concurrency, "--no-cache");

    assertThat(stopped.exit()).isEqualTo(3);
    assertThat(stopped.err()).contains("budget");
    assertThat(judgeCalls()).isEqualTo(5);
    assertThat(project.run("--resume", "latest", "--no-cache").exit()).isZero();
    assertThat(server.requests()).hasSize(24);
  }

  @Test
  void selectsByTagAndSplitAndFailsOnNothing() {
    Project project =
        new Project(folder)
            .answers(3, i -> "Paris")
            .write(
                "rows.jsonl",
                "{'id':'r0','input':'q','expected':'Paris','tags':['a'],'metadata':{'dataset_split':'test'}}",
                "{'id':'r1','input':'q','expected':'Lyon','tags':['a','b']}",
                "{'id':'r2','input':'q','expected':'Paris','tags':['c']}");

    assertThat(
            project
                .run("--tags", "a,b")
                .json()
                .get("breakdown")
                .valueStream()
                .map(
                    group ->
                        group.get("by").asText()
                            + " "
                            + group.get("name").asText()
                            + " "
                            + group.get("pass_rate").asDouble()))
        .containsExactly("tag a 0.5", "tag b 0.0", "split test 1.0", "failure_mode grounding 0.5");
    assertThat(project.run("--split", "test").json().get("rows").asInt()).isEqualTo(1);
    Cli none = project.run("--tags", "x", "--format", "text");
    assertThat(none.exit()).isEqualTo(1);
    assertThat(none.out()).contains("no rows to score");
    assertThat(none.err()).contains("Their tags are [a, b, c]");
  }

  @ParameterizedTest
  @CsvSource({"Lyon, 1, 3", "Paris, 0, 2"})
  void bugIsBackOnlyIfFiveTriesFail(String fourth, int exit, int extraTries) {
    Project project =
        new Project(folder)
            .answers(1, i -> "Paris")
            .write(
                "rows.jsonl",
                "{'id':'r0','input':'q','expected':'Paris','bug_reference':'https://example.com/t/9'}");
    project.run();

    Cli run =
        project
            .write(
                "answers.txt",
                Project.lines(4, i -> "{'id':'r0','answer':'" + (i == 3 ? fourth : "Lyon") + "'}"))
            .run("--baseline", "latest");

    assertThat(run.exit()).isEqualTo(exit);
    assertThat(run.json().at("/results/failed").asInt()).isEqualTo(2);
    assertThat(run.json().get("pass_rate").asDouble()).isZero();
    assertThat(run.json().at("/examples/0/extra_tries")).hasSize(extraTries);
    assertThat(run.json().get("gate").toString().contains("https://example.com/t/9"))
        .isEqualTo(exit == 1);
  }

  @ParameterizedTest
  @CsvSource({
    "text, The only row passed",
    "markdown, ## The only row passed",
    "html, <!doctype html>",
    "junit, <?xml"
  })
  void printsTheChosenFormat(String format, String start) {
    assertThat(new Project(folder).rows(1).answers(1, i -> "Paris").run("--format", format).out())
        .startsWith(start);
  }

  @Test
  void failureThatEveryRequestSharesExitsWithThreeAndCanBeResumed() {
    try (LocalServer judge =
        new LocalServer(request -> Project.reply(400, "{'error':'bad key sk-hush'}"))) {
      Cli run =
          new Project(folder)
              .config(Project.model("judge", "openai", judge, ""))
              .rows(3)
              .answers(3, i -> "Lyon")
              .run();

      assertThat(run.exit()).isEqualTo(3);
      assertThat(run.err()).contains("bad key", "--resume").doesNotContain("sk-hush");
    }
  }
}
