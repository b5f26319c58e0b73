package dev.evalsync.app.git;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.service.testing.TestBroker;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.Launched;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.testkit.git.FakeHost;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A pull request from its first push to its merge, with a {@code kill -9} on the way. */
class PullRequestIT {
  private static final int ROWS = 8;

  @TempDir Path folder;
  private final FakeHost host = new FakeHost();
  private final LocalServer judge =
      new LocalServer(
          request ->
              LocalServer.completion(
                  request.body().contains("Lyon")
                      ? "{\"reason\":\"Wrong city, says @ada <b>\",\"score\":0}"
                      : "{\"reason\":\"Fine\",\"score\":1}"));
  private final CompletableFuture<Void> killed = new CompletableFuture<>();
  private final LocalServer target = new LocalServer(this::answer);

  /** A careless prompt breaks two rows. One row of a careful prompt waits for the kill. */
  private LocalServer.Response answer(LocalServer.Request request) {
    String asked = request.body();
    if (asked.contains("careful") && asked.contains("question 7")) {
      killed.join();
    }
    return LocalServer.completion(
        asked.contains("careless") && asked.matches(".*question [25].*")
            ? "Lyon"
            : "Paris, " + asked.hashCode());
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
    String first =
        repo.write("prompts/system.txt", "Be brief.")
            .write(
                "evals/rows.jsonl",
                IntStream.range(0, ROWS)
                    .mapToObj(
                        n ->
                            "{\"id\":\"row_%1$d\",\"input\":\"question %1$d\",\"notes\":\"Should name the capital.\"}\n"
                                .formatted(n))
                    .collect(Collectors.joining()))
            .push();
    configure();
    int request;
    String fix;
    try (Launched process = serve()) {
      Api service = process.awaitReady();
      String baseline = service.awaitRuns("d", 1).get("run").asText();
      service.post("/api/v1/runs/" + baseline + "/baseline", "");
      awaitStatus(first, "success");

      awaitStatus(
          repo.write("prompts/system.txt", "Be careless.").pushTo("topic"),
          "failure",
          "2 rows broke");
      int fork = host.open("fork/evals", "topic");
      request = host.open("acme/evals", "topic");
      Api.eventually(
          () ->
              assertThat(host.comments(request))
                  .singleElement()
                  .asString()
                  .contains(
                      "the gate failed",
                      "**row_2**",
                      "**row_5**",
                      "question 5",
                      "Wrong city",
                      "/runs/")
                  .doesNotContain("row_3**", "@ada", "<b>"));
      assertThat(host.comments(fork)).isEmpty();
      assertThat(service.metric("evalsync_pass_ratio")).isEqualTo(1);

      fix = repo.write("prompts/system.txt", "Be careful.").pushTo("topic");
      Api.eventually(
          () ->
              assertThat(service.newestRun("d").at("/results/passed").asInt())
                  .isEqualTo(2 * (ROWS - 1)));
      awaitStatus(fix, "pending");
      process.kill();
    }
    killed.complete(null);
    try (Launched process = serve()) {
      Api service = process.awaitReady();
      awaitStatus(fix, "success");
      Api.eventually(
          () ->
              assertThat(host.comments(request))
                  .singleElement()
                  .asString()
                  .contains("the gate passed", fix.substring(0, 7))
                  .doesNotContain("row_2"));
      JsonNode preview = service.awaitRuns("d", 3);
      assertThat(Stream.of("scope", "branch", "commit").map(key -> preview.get(key).asText()))
          .containsExactly("preview", "topic", fix);

      judge.requests().clear();
      repo.git("checkout", "-q", first);
      repo.git("merge", "-q", "--no-ff", "--no-edit", fix);
      awaitStatus(repo.push(), "success");
      assertThat(service.awaitRuns("d", 4).at("/usage/cached").asInt()).isEqualTo(2 * ROWS);
      assertThat(judge.requests()).isEmpty();
      assertThat(host.status(fix)).startsWith("success");
      assertThat(host.comments(request)).hasSize(1);
    }
  }

  private void configure() {
    TestFiles.write(
        folder.resolve("evalsync.yml"),
        judge.asJudge()
            + """
            target: {type: openai, base_url: "%s/v1", model: m, system_file: prompts/system.txt}
            gate: {max_regressions: 0}
            kafka: {topic_prefix: %s, partitions: 1}
            datasets:
              - name: d
                git: {url: remote.git, path: evals, poll: 1s, previews: ["*"], host: github, api_url: "%s",
                      repository: acme/evals, token_env: TOKEN}
            """
                .formatted(target.url(), TestBroker.newPrefix(), host.url()));
  }

  private Launched serve() {
    return Launched.start(
        folder,
        Map.of("TOKEN", FakeHost.TOKEN),
        "serve",
        "--port",
        0,
        "--kafka",
        TestBroker.address());
  }

  private void awaitStatus(String commit, String... parts) {
    Api.eventually(() -> assertThat(host.status(commit)).contains(parts));
  }
}
