package dev.evalsync.service;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.ingest.source.ChangeLog;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.service.testing.TestBroker;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.testkit.git.FakeHost;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Clock;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** From a push, by the post-receive script, to the commit's status, the branch and the merge. */
class GitRepliesIT {
  private static final String ROWS = "evals/a.jsonl";

  @TempDir Path folder;
  private GitRepo repo;

  @Test
  void commitsGetStatusesAndASlackRowGoesToGit() throws IOException {
    repo = new GitRepo(folder);
    String first =
        repo.write(ROWS, "{\"id\":\"a\",\"input\":\"q\",\"notes\":\"Ontario\"}\n")
            .write("prompts/system.txt", "Be brief")
            .push();
    TestFiles.write(
        folder.resolve("answers.jsonl"),
        "{\"id\":\"a\",\"answer\":\"x\"}\n{\"id\":\"s\",\"answer\":\"x\"}\n");
    try (FakeHost host = new FakeHost();
        LocalServer judge = LocalServer.passingJudge()) {
      String config =
          judge.asJudge()
              + """
              public_url: https://evals.example.com
              target: {type: recorded, file: "%1$s/answers.jsonl"}
              datasets:
                - name: d
                  git: {url: "%1$s/remote.git", path: evals, poll: 1h, webhook_secret_env: HOOK, rerun_on: prompts/,
                        host: github, api_url: "%2$s", repository: acme/evals, token_env: TOKEN,
                        commit_status: true, write_back: true}
                - name: refused
                  git: {url: "%1$s/remote.git", path: evals, poll: 1h, commit_status: true,
                        host: gitlab, api_url: "%2$s", repository: acme/evals, token_env: OLD}
                  target: {type: recorded, file: "%1$s/answers.jsonl"}
              """
                  .formatted(folder, host.url());
      Map<String, String> variables =
          Map.of("HOOK", "hook secret", "TOKEN", FakeHost.TOKEN, "OLD", "revoked-1");
      String prefix = TestBroker.newPrefix();
      try (TestService service =
              TestService.start(folder, config, variables, prefix, EnumSet.allOf(Role.class));
          TestService second =
              TestService.start(
                  folder.resolve("second"), config, variables, prefix, EnumSet.of(Role.INGEST))) {
        installHook(second);
        JsonNode run = service.awaitRuns("d", 1);
        JsonNode verdict = awaitVerdict(host, first);
        assertThat(host.statuses().get(0).get("state").asText()).isEqualTo("pending");
        assertThat(verdict.get("context").asText()).isEqualTo("evalsync/d");
        assertThat(verdict.get("description").asText()).contains("2 scored", "0 skipped");
        assertThat(verdict.get("target_url").asText())
            .isEqualTo("https://evals.example.com/runs/" + run.get("run").asText());
        Api.eventually(
            () ->
                assertThat(service.dataset("refused").get("problems").toString())
                    .contains("401", "$OLD")
                    .doesNotContain("revoked-1"));

        fileFromSlack(service);
        service.awaitRuns("d", 2);
        Api.eventually(
            () ->
                assertThat(host.proposals())
                    .singleElement()
                    .asString()
                    .contains("`s`", "evalsync/d"));
        judge.requests().clear();
        repo.git("pull", "-q", "--no-rebase", "--no-ff", "--no-edit", "origin", "evalsync/d");
        String merged = repo.push();
        // As a host does it. A branch that is deleted before its merge is rightly proposed again.
        repo.git("push", "-q", "origin", ":evalsync/d");
        awaitVerdict(host, merged);
        assertThat(service.awaitRuns("d", 3).get("rows").asInt()).isZero();
        assertThat(judge.requests()).isEmpty();
        assertThat(
                service.get(Api.rowPath("d", "s") + "/history").json().findValuesAsText("source"))
            .containsExactly("slack", "git");

        awaitVerdict(host, repo.write("prompts/system.txt", "Be thorough").push());
        assertThat(service.awaitRuns("d", 4).get("rows").asInt()).isEqualTo(2);
        assertThat(service.dataset("d").get("problems")).isEmpty();
        assertThat(repo.git("ls-remote", "origin")).doesNotContain("evalsync/");
        assertThat(host.proposals()).hasSize(1);
        aBrokenCommitFails(host);
      }
    }
  }

  private void aBrokenCommitFails(FakeHost host) {
    String broken = repo.edit(ROWS, rows -> rows + "{\n").push();
    Api.eventually(
        () ->
            assertThat(host.statuses())
                .filteredOn(status -> status.get("sha").asText().equals(broken))
                .first()
                .asString()
                .contains("failure", "can't be read: " + ROWS + ":2"));
  }

  private void installHook(Api service) throws IOException {
    Files.copy(
        Path.of("../deploy/post-receive"),
        repo.remote().resolve("hooks/post-receive"),
        StandardCopyOption.COPY_ATTRIBUTES);
    TestFiles.write(folder.resolve("secret"), "hook secret\n");
    String remote = repo.remote().toString();
    repo.git("-C", remote, "config", "evalsync.url", service.address() + "/hooks/git/d");
    repo.git("-C", remote, "config", "evalsync.secretFile", folder.resolve("secret").toString());
  }

  private static void fileFromSlack(TestService service) {
    try (ChangeLog log =
        new ChangeLog(service.cluster(), Clock.systemUTC(), new SimpleMeterRegistry())) {
      log.put(
          "d",
          new Origin(Source.SLACK, null, "U1", Instant.now()),
          List.of(Example.of("s", "Open on Sunday?").withNote("Says no")));
    }
  }

  private static JsonNode awaitVerdict(FakeHost host, String commit) {
    Supplier<Stream<ObjectNode>> verdicts =
        () ->
            host.statuses().stream()
                .filter(status -> status.get("sha").asText().equals(commit))
                .filter(status -> status.get("state").asText().equals("success"));
    Api.eventually(() -> assertThat(verdicts.get()).isNotEmpty());
    return verdicts.get().findFirst().orElseThrow();
  }
}
