package dev.evalsync.service;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.io.TempFolder;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GitPipelineIT {
  private static final String SECRET = "hook-secret";
  private static final String PUSH = "{\"ref\":\"refs/heads/main\"}";
  private static final String ROWS = "evals/research.jsonl";

  @TempDir Path folder;

  private static int hook(Api service, String secret) {
    return service
        .post(
            "/hooks/git/research",
            PUSH,
            "X-GitHub-Event",
            "push",
            "X-Hub-Signature-256",
            "sha256=" + GitRepo.hmac(secret, PUSH))
        .status();
  }

  private TestService start(GitRepo repo, LocalServer judge) {
    String config =
        judge.asJudge()
            + """
            datasets:
              - name: research
                git: {url: "%s", path: evals, poll: 1h, webhook_secret_env: HOOK}
                target: {type: recorded, file: "%s"}
            """
                .formatted(repo.remote(), TestFiles.SAMPLE_ANSWERS);
    return TestService.start(folder, config, Map.of("HOOK", SECRET));
  }

  @Test
  void pushIsSyncedJudgedAndMeasured() throws Exception {
    GitRepo repo = new GitRepo(folder);
    try (LocalServer judge = LocalServer.passingJudge();
        TestService service = start(repo, judge)) {
      Api.eventually(
          () ->
              assertThat(service.dataset("research").get("problems").toString())
                  .contains("Can't fetch branch main"));
      repo.write(ROWS, TestFiles.read(TestFiles.SAMPLE)).push();
      assertThat(hook(service, SECRET)).isEqualTo(202);
      checkFirstLoad(service);
      assertThat(judge.bodies()).hasSize(98);

      judge.requests().clear();
      String commit =
          repo.edit(ROWS, rows -> rows.replace("see thread", "Should name Kestrel Partners"))
              .push();
      assertThat(hook(service, "another secret")).isEqualTo(401);
      assertThat(service.metric("evalsync_changes_total")).isEqualTo(49);
      assertThat(service.row("research", "tarnwell-investor").json().at("/outputs/notes").asText())
          .isEqualTo("see thread");
      assertThat(List.of(hook(service, SECRET), hook(service, SECRET))).containsOnly(202);
      assertThat(service.awaitRuns("research", 2).get("examples").findValuesAsText("id"))
          .containsExactly("tarnwell-investor");
      assertThat(judge.bodies())
          .hasSize(2)
          .allMatch(body -> body.contains("Should name Kestrel Partners"));
      JsonNode history =
          service.get(Api.rowPath("research", "tarnwell-investor") + "/history").json();
      assertThat(history.get("revisions")).hasSize(2);
      assertThat(history.at("/revisions/1/origin").toString()).contains(commit, "Ada");

      repo.edit(ROWS, rows -> rows.replaceAll("(?m)^.*\"norvale-plants\".*\\n", "")).push();
      hook(service, SECRET);
      service.awaitRows("research", 48);
      service.awaitRuns("research", 3);
      assertThat(service.row("research", "norvale-plants").status()).isEqualTo(404);

      JsonNode before = service.dataset("research");
      service.restart();
      assertThat(service.dataset("research")).isEqualTo(before);
      service.close();
      new TempFolder(service.dataDir().resolve("sources")).close();
      Files.delete(service.dataDir().resolve("dashboard.db"));
      service.restart();
      assertThat(service.dataset("research")).isEqualTo(before);
      assertThat(service.metric("evalsync_rows")).isEqualTo(48);
      // A further revision passes through every stage behind whatever the restarts set off.
      repo.push();
      hook(service, SECRET);
      service.awaitRuns("research", 4);
      assertThat(service.metric("evalsync_judge_results_total")).isZero();
      assertThat(judge.bodies()).hasSize(2);
    }
  }

  private static void checkFirstLoad(Api service) {
    JsonNode run = service.awaitRuns("research", 1);
    service.awaitRows("research", 49);
    assertThat(run.get("results"))
        .isEqualTo(Api.json("{\"passed\":98,\"failed\":0,\"skipped\":0,\"errored\":0}"));
    assertThat(run.get("judge").asText()).isEqualTo("openai:m");
    for (JsonNode written : TestFiles.read(TestFiles.SAMPLE).lines().map(Api::json).toList()) {
      JsonNode row = service.row("research", written.get("id").asText()).json();
      assertThat(row.get("outputs")).isEqualTo(written.get("outputs"));
      if (written.get("outputs").has("notes")) {
        assertThat(row.at("/metadata/expected_behavior")).isEqualTo(written.at("/outputs/notes"));
      } else {
        assertThat(row.at("/metadata/failure_mode").asText()).isEqualTo("grounding");
      }
    }
    Api.eventually(() -> assertThat(service.dataset("research").get("problems")).isEmpty());
    assertThat(service.dataset("research").get("latest_run")).isEqualTo(run.get("run"));
    assertThat(service.metric("evalsync_skip_ratio")).isZero();
    assertThat(service.metric("evalsync_pass_ratio")).isEqualTo(1);
    assertThat(service.metric("evalsync_drift_rows", "missing")).isEqualTo(17);
    assertThat(service.metric("evalsync_judge_results_total", "passed")).isEqualTo(98);
    assertThat(service.metric("evalsync_drifted_results_total", "criteria")).isEqualTo(34);
    assertThat(service.metric("evalsync_judge_tokens_total")).isEqualTo(980);
  }

  @Test
  void brokenSourceDeletesNothingAndForcePushIsFollowed() {
    GitRepo repo = new GitRepo(folder);
    repo.write("evals/a.yaml", "- {id: a, input: q}\n- {id: b, input: r}\n").push();
    try (LocalServer judge = LocalServer.passingJudge();
        TestService service = start(repo, judge)) {
      service.put("research", "{\"id\":\"from-api\",\"input\":\"q\"}");
      service.awaitRows("research", 3);

      repo.write("evals/b.jsonl", "{\"id\":\"c\",\"input\":\"q\"}\n{oops\n").push();
      awaitProblem(service, "evals/b.jsonl:2");
      repo.git("rm", "-rq", "evals");
      repo.push();
      awaitProblem(service, "has no dataset file");
      assertThat(service.dataset("research").get("rows").asInt()).isEqualTo(3);

      repo.git("checkout", "-q", "--orphan", "rewritten");
      repo.write("evals/moved.jsonl", "{\"id\":\"a\",\"input\":\"q\"}\n").push();
      hook(service, SECRET);
      service.awaitRows("research", 2);
      assertThat(service.get("/api/v1/datasets/research/examples").json().findValuesAsText("id"))
          .containsExactly("a", "from-api");
      assertThat(service.get(Api.rowPath("research", "a") + "/history").json().get("revisions"))
          .hasSize(1);

      service.put("research", "{\"id\":\"a\",\"input\":\"changed\"}");
      awaitProblem(service, "was refused");
    }
  }

  private static void awaitProblem(Api service, String text) {
    hook(service, SECRET);
    Api.eventually(
        () -> assertThat(service.dataset("research").get("problems").toString()).contains(text));
  }
}
