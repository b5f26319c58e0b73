package dev.evalsync.service.hosted;

import static dev.evalsync.testkit.Api.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.testkit.hosted.LangSmithStandIn;
import dev.evalsync.testkit.hosted.LangfuseStandIn;
import dev.evalsync.testkit.hosted.StandIn;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One service with a dataset for each test. */
class HostedServiceIT {
  private static final String HOOK = "/hooks/langsmith/incidents";
  private static final LangSmithStandIn SMITH = new LangSmithStandIn();
  private static final LangSmithStandIn FLAKY = new LangSmithStandIn();
  private static final LangfuseStandIn FUSE = new LangfuseStandIn();
  private static final LangfuseStandIn MIRROR = new LangfuseStandIn();
  private static final LocalServer JUDGE = LocalServer.passingJudge();
  private static final LocalServer TARGET =
      new LocalServer(request -> LocalServer.completion("An answer"));
  private static TestService service;

  @BeforeAll
  static void start(@TempDir Path folder) {
    SMITH.add("langsmith", "Where, langsmith?", "In Ontario", "{}");
    FUSE.add("langfuse", "Where, langfuse?", "In Ontario", "{}");
    FUSE.add("edited", "Where?", "In Ontario", "{}");
    SMITH.add("by-hand", "When?", "In May", "{\"expected_behavior\":\"In May\"}");
    FLAKY.minimal = true;
    FLAKY.addMany("flaky", 3);
    Map<String, String> variables = new HashMap<>(SMITH.variables());
    variables.putAll(FUSE.variables());
    variables.put("HOOK_SECRET", "open sesame");
    String config =
        """
        target: {type: openai, base_url: "%s/v1", model: agent}
        datasets:
          - {name: langsmith, langsmith: {dataset: langsmith, poll: 100ms, write_back: true}}
          - {name: langfuse, langfuse: {dataset: langfuse, poll: 100ms, write_back: true}}
          - {name: edited, langfuse: {dataset: edited, write_back: true}}
          - {name: by-hand, langsmith: {dataset: by-hand, poll: 300ms, write_back: true, webhook_secret_env: HOOK_SECRET}}
          - {name: flaky, langsmith: {dataset: flaky, base_url: "%s", poll: 100ms}}
          - {name: incidents, langsmith_hook: {secret_env: HOOK_SECRET}}
          - {name: downloads, langsmith_hook: {secret_env: HOOK_SECRET}}
          - {name: shrinking, files: shrinking.csv, publish: {langsmith: {dataset: shrinking}}}
          - {name: mirrored, publish: {langsmith: {dataset: mirror}, langfuse: {dataset: mirror, base_url: "%s"}}}
        """
            .formatted(TARGET.url(), FLAKY.server.url(), MIRROR.server.url());
    TestFiles.write(folder.resolve("shrinking.csv"), "id,question\na,A\nb,B\nc,C\nd,D\ne,E\n");
    service = TestService.start(folder, JUDGE.asJudge() + config, variables);
  }

  @AfterAll
  static void stop() throws Exception {
    for (AutoCloseable part : List.of(service, SMITH, FLAKY, FUSE, MIRROR, JUDGE, TARGET)) {
      part.close();
    }
  }

  private static String firstId(StandIn vendor, String dataset) {
    return vendor.items(dataset).get(0).get("id").asText();
  }

  private static void awaitCriterion(StandIn vendor, String id, String text) {
    eventually(
        () ->
            assertThat(vendor.item(id).at("/metadata/expected_behavior").asText()).isEqualTo(text));
  }

  private static void awaitProblem(String dataset, String text) {
    eventually(
        () -> assertThat(service.dataset(dataset).path("problems").toString()).contains(text));
  }

  private static void awaitNoProblem(String dataset) {
    eventually(() -> assertThat(service.dataset(dataset).get("problems")).isEmpty());
  }

  @ParameterizedTest
  @ValueSource(strings = {"langsmith", "langfuse"})
  void anEditAndItsWriteBackAreOneChange(String dataset) {
    StandIn vendor = dataset.equals("langsmith") ? SMITH : FUSE;
    String id = firstId(vendor, dataset);
    String label = "dataset=\"" + dataset + "\"";
    service.awaitRuns(dataset, 1);

    vendor.editNote(id, "In Quebec");
    awaitCriterion(vendor, id, "In Quebec");
    service.awaitRuns(dataset, 2);
    long listings = vendor.listings();
    eventually(() -> assertThat(vendor.listings()).isGreaterThan(listings + 6));

    assertThat(service.metric("evalsync_changes_total", label)).isEqualTo(2);
    assertThat(service.metric("evalsync_write_backs_total", label)).isEqualTo(2);
    assertThat(service.get(Api.rowPath(dataset, id) + "/history").json().get("revisions"))
        .hasSize(2);
    assertThat(service.dataset(dataset).at("/states/in_sync").asInt()).isEqualTo(1);
    assertThat(TARGET.bodies()).filteredOn(body -> body.contains("Where, " + dataset)).hasSize(4);
  }

  @Test
  void aCopyMadeByHandFollowsItsNoteOnceTheKeyMayWrite() {
    String id = firstId(SMITH, "by-hand");
    service.awaitRows("by-hand", 1);
    SMITH.interference =
        request ->
            StandIn.isWrite(request) && request.uri().getPath().endsWith(id)
                ? StandIn.error(403, "Read only")
                : null;

    SMITH.editNote(id, "In June");
    awaitProblem("by-hand", "Read only");
    eventually(
        () -> assertThat(service.dataset("by-hand").at("/states/stale").asInt()).isEqualTo(1));

    SMITH.interference = request -> null;
    awaitCriterion(SMITH, id, "In June");
    awaitNoProblem("by-hand");
    eventually(
        () -> assertThat(service.dataset("by-hand").at("/states/in_sync").asInt()).isEqualTo(1));
  }

  @Test
  void aListingThatFailsOrEndsEarlyDeletesNothing() {
    service.awaitRows("flaky", 3);

    FLAKY.interference = request -> FLAKY.page(request) == 1 ? StandIn.ok(Json.array()) : null;
    awaitProblem("flaky", "left out rows");
    FLAKY.interference = request -> StandIn.error(401, "Expired");
    awaitProblem("flaky", "refused the key");
    assertThat(service.dataset("flaky").at("/states/missing").asInt()).isEqualTo(3);

    FLAKY.interference = request -> null;
    FLAKY.delete(firstId(FLAKY, "flaky"));
    service.awaitRows("flaky", 2);
    awaitNoProblem("flaky");
    assertThat(service.metric("evalsync_changes_total", "dataset=\"flaky\"")).isEqualTo(4);
    assertThat(FLAKY.writes()).isZero();
  }

  @Test
  void aRulesRunsBecomeRows() {
    ObjectNode reviewed =
        SMITH.addRun("{\"question\":\"Mail kim@example.com\"}", "{\"answer\":\"No\"}");
    SMITH.addFeedback(reviewed, "app", "It should send the mail");
    SMITH.addFeedback(reviewed, "model", "A judge's reasoning");
    ObjectNode large = SMITH.addRun("{\"question\":\"Long\"}", "{\"answer\":\"Longer\"}");
    String id = reviewed.get("id").asText();
    try (LocalServer storage = new LocalServer(request -> StandIn.ok(Json.object()))) {
      large.putNull("inputs").putNull("outputs");
      large.withObject("/inputs_s3_urls/ROOT").put("presigned_url", storage.url() + "/inputs");
      large.withObject("/outputs_s3_urls/ROOT").put("presigned_url", storage.url() + "/outputs");
      String body = "{\"rule_id\":\"r\",\"runs\":[" + reviewed + "," + large + ",{}]}";

      Api.Reply reply = service.post(HOOK, body, "Authorization", "Bearer open sesame");
      assertThat(reply.json().get("accepted").asInt()).as(reply.body()).isEqualTo(2);
      service.awaitRows("incidents", 2);
      JsonNode row = service.row("incidents", id).json();
      assertThat(row.at("/inputs/question").asText()).isEqualTo("Mail [EMAIL]");
      assertThat(row.get("outputs").toString())
          .isEqualTo("{\"notes\":\"It should send the mail\"}");
      assertThat(row.at("/metadata/original_run").asText()).isEqualTo(id);
      assertThat(row.at("/metadata/bad_answer").asText()).isEqualTo("No");
      assertThat(service.row("incidents", large.get("id").asText()).body())
          .contains("Long", "Longer");
      assertThat(storage.requests()).isEmpty();
      awaitProblem("incidents", "A run has no id");

      service.put("incidents", "{\"id\":\"" + id + "\",\"input\":\"Mail\",\"notes\":\"Better\"}");
      assertThat(service.post(HOOK + "?secret=open%20sesame", body).status()).isEqualTo(202);
      service.put("incidents", "{\"input\":\"After both\"}");
      service.awaitRows("incidents", 3);
      assertThat(service.row("incidents", id).body()).contains("Better");
    }
  }

  @Test
  void aDownloadUnderTheBaseUrlIsFetchedWithoutTheKey() {
    SMITH.interference =
        request ->
            request.uri().getPath().equals("/blobs/in")
                    && !request.headers().containsKey("x-api-key")
                ? StandIn.ok(Json.object().put("q", "Downloaded"))
                : null;
    ObjectNode run = Json.object().put("id", "stored").putNull("inputs");
    run.withObject("/inputs_s3_urls/ROOT")
        .put("presigned_url", SMITH.server.url() + "/blobs/in?sig=a%2Fb");
    run.withObject("/feedback_stats/correct").putArray("comments").add("From the body");

    service.post("/hooks/langsmith/downloads?secret=open+sesame", "{\"runs\":[" + run + "]}");

    service.awaitRows("downloads", 1);
    assertThat(service.row("downloads", "stored").body()).contains("Downloaded", "From the body");
  }

  @Test
  void theHookWantsItsSecretAndARulesBody() {
    assertThat(service.post(HOOK, "{\"runs\":[]}").status()).isEqualTo(401);
    assertThat(service.post(HOOK + "?secret=wrong", "{\"runs\":[]}").status()).isEqualTo(401);
    assertThat(service.post("/hooks/langsmith/flaky", "{\"runs\":[]}").status()).isEqualTo(404);
    for (String body : List.of("", "{", "[]", "{\"runs\":1}")) {
      assertThat(
              service
                  .post("/hooks/langsmith/by-hand", body, "Authorization", "open sesame")
                  .status())
          .isEqualTo(400);
    }
  }

  @Test
  void everyChangeIsPublishedEvenAfterAnOutage() {
    MIRROR.interference = request -> StandIn.error(401, "Expired");
    service.put(
        "mirrored",
        "{\"id\":\"a\",\"input\":\"A?\",\"notes\":\"First\"}\n{\"id\":\"b\",\"input\":\"B?\"}");
    awaitProblem("mirrored", "Publishing to langfuse:mirror waits");
    MIRROR.interference = request -> null;

    service.put("mirrored", "{\"id\":\"a\",\"input\":\"A?\",\"notes\":\"Second\"}");
    service.send("DELETE", Api.rowPath("mirrored", "b"), "");
    for (StandIn vendor : List.of(SMITH, MIRROR)) {
      eventually(
          () ->
              assertThat(vendor.items("mirror"))
                  .singleElement()
                  .asString()
                  .contains("\"expected_behavior\":\"Second\""));
    }
    awaitNoProblem("mirrored");

    MIRROR.editNote("mirror.a", "Edited there");
    service.put("mirrored", "{\"id\":\"a\",\"input\":\"A?\",\"notes\":\"Third\"}");
    awaitProblem("mirrored", "edited there");
    assertThat(MIRROR.item("mirror.a").toString()).contains("Edited there");
  }

  @Test
  void editGoesToTheVendorAndComesBackUnderItsAuthorsName() {
    String id = firstId(FUSE, "edited");
    service.awaitRows("edited", 1);

    Api.Reply reply =
        service.send(
            "PATCH",
            Api.rowPath("edited", id),
            "{\"notes\":\"In Quebec\"}",
            "X-Evalsync-Author",
            "Kim");

    assertThat(reply.body()).contains("\"hosted\"");
    awaitCriterion(FUSE, id, "In Quebec");
    eventually(
        () ->
            assertThat(
                    service
                        .get(Api.rowPath("edited", id) + "/history")
                        .json()
                        .at("/revisions/1/origin/author")
                        .asText())
                .isEqualTo("Kim"));
  }

  @Test
  void manyRemovalsAreConfirmedOnTheDatasetsPage() {
    eventually(() -> assertThat(SMITH.items("shrinking")).hasSize(5));
    String form = "/datasets/shrinking/confirm-removals";
    assertThat(service.get("/datasets/shrinking").body()).doesNotContain("Confirm the removals");
    TestFiles.write(service.dataDir().resolveSibling("shrinking.csv"), "id,question\na,A\n");
    awaitProblem("shrinking", "4 rows left");
    assertThat(service.get("/datasets/shrinking").body())
        .contains("action=\"" + form, "Confirm the removals");
    assertThat(SMITH.items("shrinking")).hasSize(5);

    service.post(form, "");

    eventually(() -> assertThat(SMITH.items("shrinking")).hasSize(1));
    awaitNoProblem("shrinking");
  }
}
