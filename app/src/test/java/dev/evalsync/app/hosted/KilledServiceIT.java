package dev.evalsync.app.hosted;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.service.Role;
import dev.evalsync.service.testing.TestBroker;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.Launched;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.LocalServer.Response;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.testkit.git.FakeHost;
import dev.evalsync.testkit.hosted.LangSmithStandIn;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One launch serves two checks, since a launch takes seconds. */
class KilledServiceIT {
  @TempDir Path folder;

  @Test
  void servesLangSmithByNameAndFinishesTheWriteBackThatAKillCutShort() throws Exception {
    GitRepo repo = new GitRepo(folder);
    repo.write("a.jsonl", "{\"id\":\"a\",\"input\":\"q\",\"notes\":\"Ontario\"}\n").push();
    CompletableFuture<Void> asked = new CompletableFuture<>();
    CompletableFuture<Response> answer = new CompletableFuture<>();
    try (LangSmithStandIn smith = new LangSmithStandIn();
        FakeHost host = new FakeHost();
        LocalServer hanging =
            new LocalServer(
                request -> {
                  asked.complete(null);
                  return answer.join();
                })) {
      smith.addMany("Support questions", 2);
      Map<String, String> variables = new HashMap<>(smith.variables());
      variables.put("TOKEN", FakeHost.TOKEN);
      String prefix = TestBroker.newPrefix();
      String config =
          """
          datasets:
            - name: d
              git: {url: remote.git, write_back: true, host: github, api_url: "%s", repository: acme/evals, token_env: TOKEN}
          """;
      TestFiles.write(
          folder.resolve("evalsync.yml"),
          config.formatted(hanging.url())
              + "kafka: {topic_prefix: "
              + prefix
              + ", partitions: 2}\n");

      try (Launched first =
          Launched.start(
              folder,
              variables,
              "serve",
              "langsmith:Support questions",
              "--port",
              0,
              "--data-dir",
              "data",
              "--kafka",
              TestBroker.address(),
              "--roles",
              "ingest")) {
        Api api = first.awaitReady();
        Api.eventually(
            () ->
                assertThat(api.metric("evalsync_changes_total", "source=\"langsmith\""))
                    .isEqualTo(2));
        assertThat(smith.writes()).isZero();
        // The branch is pushed by now, and its request is not open.
        Api.eventually(() -> assertThat(asked).isDone());
        first.kill();
      } finally {
        answer.complete(new Response(500, ""));
      }
      String pushed = repo.git("ls-remote", "origin", "evalsync/d");
      assertThat(pushed).isNotEmpty();

      try (TestService second =
          TestService.start(
              folder, config.formatted(host.url()), variables, prefix, Set.of(Role.INGEST))) {
        Api.eventually(() -> assertThat(host.proposals()).hasSize(1));
        assertThat(repo.git("ls-remote", "origin", "evalsync/d")).isEqualTo(pushed);
        assertThat(second.metric("evalsync_changes_total", "source=\"git\"")).isZero();
      }
    }
  }
}
