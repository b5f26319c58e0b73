package dev.evalsync.app.git;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.testing.Guide;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.Launched;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.git.FakeHost;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The guide's pull request, from its first push to its merge, with a {@code kill -9} on the way.
 */
class PullRequestIT {
  private static final int ROWS = 3;

  @TempDir Path folder;
  private final FakeHost host = new FakeHost();
  private final LocalServer judge =
      new LocalServer(
          request ->
              LocalServer.completion(
                  request.body().contains("14 days")
                      ? "{\"reason\":\"The answer says 14 days, and not 30. @ada <b>\",\"score\":0}"
                      : "{\"reason\":\"Fine\",\"score\":1}"));
  private final CompletableFuture<Void> killed = new CompletableFuture<>();
  private final LocalServer target = new LocalServer(this::answer);

  /** The model guesses what its prompt lacks. One row of the last prompt waits for the kill. */
  private LocalServer.Response answer(LocalServer.Request request) {
    String asked = request.body();
    if (asked.contains("Support: ") && asked.contains("When is support open?")) {
      killed.join();
    }
    return LocalServer.completion(
        asked.contains("for returns?") && !asked.contains("30 days")
            ? "You have 14 days."
            : "Answer " + asked.hashCode());
  }

  @AfterEach
  void stop() {
    killed.complete(null);
    host.close();
    judge.close();
    target.close();
  }

  @Test
  void worsePromptGoesRedItsFixGreenAndTheMergeCostsNoVerdict() {
    GitRepo repo = new GitRepo(folder);
    Guide guide =
        new Guide("docs/guides/pull-requests.md", repo.file(""))
            .onLoopback(repo, host, target, judge)
            .with(Map.of("GIT_TOKEN", FakeHost.TOKEN, "OPENAI_API_KEY", "test-key"));
    guide.follow("4. Push a prompt");
    guide.follow("5. Start the service");
    int request;
    String fix;
    try (Launched process = guide.serve()) {
      Api service = process.awaitReady();
      String baseline = service.awaitRuns("shop", 1).get("run").asText();
      service.post("/api/v1/runs/" + baseline + "/baseline", "");
      awaitStatus(repo.git("rev-parse", "HEAD"), "success");

      guide.follow("6. Open a pull request");
      awaitStatus(repo.git("rev-parse", "HEAD"), "failure", "1 row broke");
      int fork = host.open("fork/evals", "shorter-prompt");
      request = host.open("acme/evals", "shorter-prompt");
      Api.eventually(
          () ->
              assertThat(host.comments(request))
                  .singleElement()
                  .asString()
                  .contains("the gate failed", "**returns**", "/runs/")
                  .doesNotContain("shipping**", "@ada", "<b>"));
      Guide.assertShows(host.comments(request).get(0), guide.texts("6. Open").get(0));
      assertThat(host.comments(fork)).isEmpty();
      assertThat(service.metric("evalsync_pass_ratio")).isEqualTo(1);

      guide.follow("7. Correct the prompt");
      fix = repo.git("rev-parse", "HEAD");
      Api.eventually(
          () -> {
            JsonNode run = service.newestRun("shop");
            assertThat(run.path("commit").asText()).isEqualTo(fix);
            assertThat(run.at("/results/passed").asInt()).isEqualTo(2 * (ROWS - 1));
          });
      awaitStatus(fix, "pending");
      process.kill();
    }
    killed.complete(null);

    try (Launched process = guide.serve()) {
      Api service = process.awaitReady();
      awaitStatus(fix, "success");
      Api.eventually(
          () ->
              assertThat(host.comments(request))
                  .singleElement()
                  .asString()
                  .contains("the gate passed", fix.substring(0, 7))
                  .doesNotContain("**returns**"));
      JsonNode preview = service.awaitRuns("shop", 3);
      assertThat(Stream.of("scope", "branch", "commit").map(key -> preview.get(key).asText()))
          .containsExactly("preview", "shorter-prompt", fix);

      judge.requests().clear();
      guide.follow("8. Merge");
      awaitStatus(repo.git("rev-parse", "HEAD"), "success");
      assertThat(service.awaitRuns("shop", 4).at("/usage/cached").asInt()).isEqualTo(2 * ROWS);
      assertThat(judge.requests()).isEmpty();
      assertThat(host.status(fix)).startsWith("success");
      assertThat(host.comments(request)).hasSize(1);
    }
  }

  private void awaitStatus(String commit, String... parts) {
    Api.eventually(() -> assertThat(host.status(commit)).contains(parts));
  }
}
