package dev.evalsync.app.runs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.app.testing.Cli;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.LocalServer;
import java.nio.file.Path;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** In a checkout, {@code run} tests its commit, and tells the target which that is. */
class TestedVersionTest {
  @TempDir Path folder;
  private Project project;
  private String commit;

  @BeforeEach
  void commitARow() {
    GitRepo repo = new GitRepo(folder);
    project = new Project(repo.file("")).rows(1);
    commit = repo.push();
  }

  @Test
  void commandIsToldTheCommit() {
    assertThat(
            project
                .config(
                    "grader: contains\n"
                        + "target: {type: command, command: [printenv, EVALSYNC_REVISION]}")
                .result()
                .get("answer")
                .asText())
        .isEqualTo(commit);
  }

  @Test
  void promptFilesAreSentAndAMissingOneStopsTheRun() {
    try (LocalServer model = new LocalServer(request -> LocalServer.completion("Paris"))) {
      project
          .config(
              "grader: contains\n"
                  + Project.model(
                      "target",
                      "openai",
                      model,
                      ", system_file: system.txt, prompt_file: user.txt"))
          .write("system.txt", "Be brief.");
      assertThat(project.run().err()).contains("user.txt is missing");
      project.write("user.txt", "At {{revision}}: {{input}}").result();
      assertThat(model.bodies())
          .singleElement()
          .asString()
          .contains("Be brief.", "At " + commit + ": q0");
    }
  }

  @Test
  void runWaitsUntilTheTargetReportsTheCommit() {
    Queue<String> deployed =
        new ConcurrentLinkedQueue<>(List.of("0000000", "v1.2-g" + commit.substring(0, 8)));
    try (LocalServer agent =
        new LocalServer(
            request ->
                Project.reply(
                    200,
                    request.method().equals("GET")
                        ? "{'version':'" + deployed.poll() + "'}"
                        : "{'answer':'Paris'}"))) {
      String config =
          "grader: contains\n"
              + "target: {type: http, url: '%1$s/ask', body: {q: '{{input}}', at: '{{revision}}'},"
              + " revision_url: '%1$s/version', revision_timeout: %2$s}";
      project.config(config.formatted(agent.url(), "1m")).result();
      assertThat(agent.bodies())
          .containsExactly("", "", "{\"q\":\"q0\",\"at\":\"" + commit + "\"}");
      Cli never = project.config(config.formatted(agent.url(), "1s")).run();
      assertThat(never.exit()).isEqualTo(3);
      assertThat(never.err()).contains("did not report commit " + commit.substring(0, 7));
    }
  }
}
