package dev.evalsync.service;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.git.FakeHost;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What commits and branches are told. One service has a dataset and a repository for each test. */
class CommitVerdictsIT {
  private static final String ROWS = "evals/a.jsonl";
  private static final String TWO_ROWS = row("a", "Paris") + row("b", "Paris");
  private static final Map<String, GitRepo> REPOS = new HashMap<>();
  private static final FakeHost HOST = new FakeHost();
  private static final CompletableFuture<Void> OVER = new CompletableFuture<>();
  private static final LocalServer AGENT = new LocalServer(CommitVerdictsIT::answer);
  private static volatile String deployed = "";
  private static volatile String city = "Paris";
  private static TestService service;

  private static LocalServer.Response answer(LocalServer.Request request) {
    if (request.body().contains("hangs")) {
      OVER.join();
    }
    if (request.uri().getPath().startsWith("/prompted")) {
      return LocalServer.completion(
          request.body().matches(".*careless.*tricky.*") ? "Lyon" : "Paris");
    }
    return new LocalServer.Response(
        200,
        request.method().equals("GET")
            ? deployed
            : Json.object()
                .put("answer", request.uri().getPath().equals("/manual") ? city : "Paris"));
  }

  private static String row(String id, String expected) {
    return "{\"id\":\"%s\",\"input\":\"%1$s?\",\"expected\":\"%s\"}\n".formatted(id, expected);
  }

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    StringBuilder config =
        new StringBuilder(
            "grader: exact_match\nrepetitions: 1\ngate: {min_pass_rate: 1}\ndatasets:\n");
    for (String name : List.of("branches", "manual", "removals", "deployed", "never", "prompted")) {
      GitRepo repo = new GitRepo(Files.createDirectory(folder.resolve(name)));
      String commit = repo.write(ROWS, TWO_ROWS).write("prompts/p.txt", name).push();
      deployed = name.equals("deployed") ? commit : deployed;
      REPOS.put(name, repo);
      config.append(
          """
            - name: %1$s
              git: {url: %1$s/remote.git, path: evals, poll: 1h, webhook_secret_env: HOOK, rerun_on: [prompts/],
                    previews: ["*"], host: github, api_url: "%2$s", repository: acme/evals, token_env: TOKEN}
              target: {%3$s%4$s}
          """
              .formatted(
                  name,
                  HOST.url(),
                  (name.equals("prompted")
                          ? "type: openai, model: m, system_file: prompts/p.txt, base_url: '%s/%s'"
                          : "type: http, url: '%s/%s', body: {q: '{{input}}', at: '{{revision}}'}")
                      .formatted(AGENT.url(), name),
                  switch (name) {
                    case "deployed" -> ", revision_url: \"" + AGENT.url() + "\"";
                    case "never" -> ", revision_url: \"" + AGENT.url() + "\", revision_timeout: 1s";
                    default -> "";
                  }));
    }
    service =
        TestService.start(folder, config.toString(), Map.of("HOOK", "s", "TOKEN", FakeHost.TOKEN));
  }

  @AfterAll
  static void stop() {
    OVER.complete(null);
    service.close();
    HOST.close();
    AGENT.close();
  }

  private static void hook(String dataset, String event, String branch) {
    String body = "{\"ref\":\"refs/heads/" + branch + "\"}";
    service.post(
        "/hooks/git/" + dataset,
        body,
        "X-GitHub-Event",
        event,
        "X-Hub-Signature-256",
        "sha256=" + GitRepo.hmac("s", body));
  }

  private static String push(String dataset, String branch, String file, String text) {
    String commit = REPOS.get(dataset).write(file, text).pushTo(branch);
    hook(dataset, "push", branch);
    return commit;
  }

  private static void awaitStatus(String commit, String... parts) {
    Api.eventually(() -> assertThat(HOST.status(commit)).contains(parts));
  }

  @Test
  void branchIsPreviewedSupersededAndDroppedWithoutTouchingTheDataset() {
    service.awaitRuns("branches", 1);
    String own = push("branches", "evalsync/branches", ROWS, row("own", "Paris"));
    awaitStatus(
        push(
            "branches",
            "topic",
            ROWS,
            row("a", "Lyon")
                + "{\"id\":\"c\",\"input\":\"c?\",\"expected\":\"Paris\",\"notes\":\"TODO\"}\n"),
        "failure",
        "2 scored (1 passed, 1 failed)",
        "1 row removed");
    int request = HOST.open("acme/evals", "topic");
    hook("branches", "pull_request", "topic");
    Api.eventually(
        () ->
            assertThat(HOST.comments(request))
                .singleElement()
                .asString()
                .contains(
                    "1 row added: c",
                    "1 row changed: a",
                    "1 row removed: b",
                    "Drift, missing: c",
                    "c: note-",
                    "Question: a?"));
    assertThat(service.row("branches", "c").status()).isEqualTo(404);
    assertThat(service.dataset("branches").get("pass_rate").asDouble()).isEqualTo(1);

    awaitStatus(push("branches", "topic", ROWS, TWO_ROWS + "{\n"), "failure", ROWS + ":3");
    String slow = push("branches", "topic", ROWS, TWO_ROWS + row("hangs", "Paris"));
    awaitStatus(slow, "pending");
    awaitStatus(
        push("branches", "topic", ROWS, TWO_ROWS + row("d", "Paris")), "success", "3 scored");
    awaitStatus(slow, "error", "Superseded");
    Api.eventually(
        () ->
            assertThat(HOST.comments(request))
                .singleElement()
                .asString()
                .contains("the gate passed"));

    String deleted = push("branches", "topic", ROWS, TWO_ROWS + row("hangs too", "Paris"));
    awaitStatus(deleted, "pending");
    REPOS.get("branches").git("push", "-q", "origin", ":topic");
    hook("branches", "push", "topic");
    awaitStatus(deleted, "error", "deleted");
    assertThat(HOST.status(own)).isEmpty();
    assertThat(service.dataset("branches").get("problems")).isEmpty();
  }

  @Test
  void previewHasTheTargetThatItsMergeWouldHave() {
    service.awaitRuns("prompted", 1);
    GitRepo repo = REPOS.get("prompted");
    String first = repo.git("rev-parse", "HEAD");
    String careless = push("prompted", "main", "prompts/p.txt", "careless");
    awaitStatus(careless, "success");
    repo.git("reset", "-q", "--hard", first);
    String withTricky = TWO_ROWS + row("tricky", "Paris");
    awaitStatus(push("prompted", "behind", ROWS, withTricky), "failure", "2 passed, 1 failed");
    String own = push("prompted", "behind", "prompts/p.txt", "careful");
    awaitStatus(own, "success", "3 scored");
    assertThat(service.awaitRuns("prompted", 4).get("warnings").toString())
        .contains("changed on main too");

    // No run has seen the prompt of a commit that can't be read.
    awaitStatus(push("prompted", "main", "README.md", "Merged."), "success", "3 scored");
    repo.write("prompts/p.txt", "careless again");
    awaitStatus(push("prompted", "main", ROWS, "{\n"), "failure", "can't be read");
    awaitStatus(push("prompted", "mend", ROWS, withTricky), "failure", "2 passed, 1 failed");
  }

  @Test
  void tipFollowsAManualRunAndAnOpenIncidentIsNoCommitsFault() {
    service.awaitRuns("manual", 1);
    city = "Lyon";
    String tip = push("manual", "main", "prompts/p.txt", "worse");
    awaitStatus(tip, "failure", "not tied to this commit");
    assertThat(service.awaitRuns("manual", 2).get("warnings").toString()).contains("revision_url");
    city = "Paris";
    service.put("manual", row("incident", "Nice"));
    JsonNode manual = service.run("manual");
    assertThat(manual.get("commit").asText()).isEqualTo(tip);
    assertThat(manual.get("verdict").asText()).isEqualTo("fail");
    awaitStatus(tip, "success", "2 scored");
    awaitStatus(push("manual", "main", "README.md", "Unrelated."), "success", "2 scored");
    awaitStatus(
        push("manual", "main", ROWS, TWO_ROWS + row("incident", "Nice")), "failure", "3 scored");
  }

  @Test
  void emptiedSourceKeepsItsRowsAndARemovalIsCounted() {
    service.awaitRuns("removals", 1);
    awaitStatus(push("removals", "main", ROWS, ""), "failure", "holds no rows");
    Api.eventually(
        () ->
            assertThat(service.dataset("removals").get("problems").toString())
                .contains("2 rows stay"));
    assertThat(service.dataset("removals").get("rows").asInt()).isEqualTo(2);
    awaitStatus(push("removals", "main", ROWS, row("a", "Paris")), "success", "1 row removed");
  }

  @Test
  void runWaitsForItsCommitToBeDeployed() {
    service.awaitRuns("deployed", 1);
    awaitStatus(
        push("deployed", "main", ROWS, TWO_ROWS + row("c", "Paris")), "success", "3 scored");
    String fork = REPOS.get("deployed").git("rev-parse", "HEAD");
    String skipped = push("deployed", "main", "prompts/p.txt", "second");
    awaitStatus(skipped, "pending");
    String tip = push("deployed", "main", "prompts/p.txt", "third");
    awaitStatus(skipped, "error", "Superseded");
    awaitStatus(tip, "pending");
    REPOS.get("deployed").git("reset", "-q", "--hard", fork);
    String behind =
        push("deployed", "behind", ROWS, TWO_ROWS + row("c", "Paris") + row("d", "Paris"));
    awaitStatus(behind, "pending");
    // Sync has had an answer about the preview by the time that it asks for the third time.
    long looks = looks();
    Api.eventually(() -> assertThat(looks()).isGreaterThan(looks + 2));
    assertThat(AGENT.bodies())
        .noneMatch(body -> Stream.of(skipped, tip, behind).anyMatch(body::contains));
    deployed = "{\"commit\":\"" + tip.substring(0, 10) + "\"}";
    awaitStatus(tip, "success", "3 scored");
    assertThat(HOST.status(tip)).doesNotContain("not tied");
    assertThat(AGENT.bodies()).filteredOn(body -> body.contains(tip)).hasSize(3);
    awaitStatus(behind, "success", "4 scored");
  }

  private static long looks() {
    return List.copyOf(AGENT.requests()).stream()
        .filter(request -> request.method().equals("GET"))
        .count();
  }

  @Test
  void commitThatIsNeverDeployedGetsAnError() {
    awaitStatus(REPOS.get("never").git("rev-parse", "HEAD"), "error", "did not report commit");
    assertThat(service.awaitRuns("never", 1).at("/examples/0/results/0/cause").asText())
        .isEqualTo("not_deployed");
    assertThat(List.copyOf(AGENT.requests()))
        .noneMatch(request -> request.uri().getPath().equals("/never"));
  }
}
