package dev.evalsync.service;

import static dev.evalsync.testkit.Api.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.service.testing.TestBroker;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Work stops when its reason is gone, and holds up no other. Each dataset has a target of its own.
 */
class StoppingIT {
  // More than the worker holds of one dataset on its two partitions.
  private static final int MANY = 600;
  private static final LocalServer JUDGE = LocalServer.passingJudge();
  private static final Map<String, LocalServer> TARGETS = new HashMap<>();
  private static final String PREFIX = TestBroker.newPrefix();

  @TempDir static Path folder;
  private static TestService service;

  private static String config(String... datasets) {
    StringBuilder config =
        new StringBuilder(
            JUDGE.asJudge("concurrency: 4")
                + target("top").asTarget()
                + "repetitions: 1\ndatasets:\n");
    for (String name : datasets) {
      config.append("- name: ").append(name).append("\n  ").append(target(name).asTarget());
      config.append(name.equals("budget") ? "  budget: {max_calls: 5}\n" : "");
    }
    return config.toString();
  }

  private static String usualConfig() {
    return config("cancelled", "budget", "deleted", "big", "small", "huge");
  }

  @BeforeAll
  static void start() {
    service = start("all", usualConfig(), PREFIX, EnumSet.allOf(Role.class));
  }

  private static TestService start(String name, String config, String prefix, Set<Role> roles) {
    return TestService.start(folder.resolve(name), config, Map.of(), prefix, roles);
  }

  @AfterAll
  static void stop() {
    service.close();
    JUDGE.close();
    TARGETS.values().forEach(LocalServer::close);
  }

  private static LocalServer target(String dataset) {
    return TARGETS.computeIfAbsent(
        dataset, name -> new LocalServer(request -> LocalServer.completion("An answer")));
  }

  private static void takeDown(String dataset) {
    target(dataset).answerWith(request -> new LocalServer.Response(401, "{}"));
  }

  /** Returns the requests that the target gets from now on. */
  private static List<String> bringBack(String dataset, String answer) {
    List<String> asked = new CopyOnWriteArrayList<>();
    target(dataset)
        .answerWith(
            request -> {
              asked.add(request.body());
              return LocalServer.completion(answer);
            });
    return asked;
  }

  private static void awaitProblem(Api api, String dataset, String text) {
    eventually(() -> assertThat(api.dataset(dataset).path("problems").toString()).contains(text));
  }

  private static String requestRun(String dataset) {
    return service.post("/api/v1/datasets/" + dataset + "/runs", "").json().get("run").asText();
  }

  private static JsonNode cancel(String run) {
    assertThat(service.post("/api/v1/runs/" + run + "/cancel", "").status()).isEqualTo(202);
    eventually(
        () ->
            assertThat(service.get("/api/v1/runs/" + run).json().path("status").asText())
                .isEqualTo("cancelled"));
    return service.get("/api/v1/runs/" + run).json();
  }

  @Test
  void aCancelledRunEndsAtOnceEvenBehindAnotherAndRowsKeepTheirResults() {
    service.put("cancelled", TestFiles.notedRows(MANY));
    String finished = service.awaitRuns("cancelled", 1).get("run").asText();
    takeDown("cancelled");
    String first = requestRun("cancelled");
    String second = requestRun("cancelled");
    awaitProblem(service, "cancelled", "Judging waits");
    eventually(
        () ->
            assertThat(service.get("/runs/" + second).body())
                .contains("waits for 1 earlier run", "Cancel this run"));

    for (String run : List.of(second, first)) {
      JsonNode report = cancel(run);
      assertThat(report.get("verdict").asText()).isEqualTo("fail");
      assertThat(report.findValuesAsText("cause")).hasSize(MANY).containsOnly("cancelled");
    }

    List<String> asked = bringBack("cancelled", "An answer");
    service.put("cancelled", "{\"input\":\"After it\",\"notes\":\"n\"}");
    eventually(
        () ->
            assertThat(service.dataset("cancelled").at("/results/passed").asInt())
                .isEqualTo(MANY + 1));
    eventually(() -> assertThat(service.dataset("cancelled").get("problems")).isEmpty());
    assertThat(asked).hasSize(1);
    assertThat(service.post("/api/v1/runs/" + first + "/baseline", "").status()).isEqualTo(400);
    assertThat(service.post("/api/v1/runs/" + finished + "/cancel", "").status()).isEqualTo(409);
  }

  @Test
  void aSpentBudgetStopsTheTargetAndHoldsForALaterWorker() {
    service.put("budget", TestFiles.notedRows(4));
    service.awaitRuns("budget", 1);
    List<String> asked = bringBack("budget", "Another answer");
    service.put("budget", TestFiles.notedRows(MANY));

    JsonNode report = service.awaitRuns("budget", 2);
    assertThat(report.at("/usage/calls").asInt()).isEqualTo(5);
    assertThat(report.at("/results/errored").asInt()).isEqualTo(MANY - 4 - 5);
    assertThat(report.at("/gate/0/message").asText()).contains("budget of 5 calls");
    assertThat(asked).hasSizeLessThanOrEqualTo(5 + 4);

    bringBack("budget", "A third answer");
    assertThat(service.run("budget").at("/results/errored").asInt()).isEqualTo(MANY - 5);
    assertThat(service.dataset("budget").at("/results/passed").asInt())
        .isGreaterThanOrEqualTo(4 + 5);

    AtomicInteger answered = new AtomicInteger();
    target("budget")
        .answerWith(
            request ->
                answered.incrementAndGet() <= 3
                    ? LocalServer.completion("A fourth answer")
                    : new LocalServer.Response(401, "{}"));
    String run = requestRun("budget");
    eventually(
        () ->
            assertThat(service.get("/api/v1/runs/" + run).json().at("/usage/calls").asInt())
                .isEqualTo(3));
    service.close();
    bringBack("budget", "A fifth answer");
    service.restart().awaitRun(run);
    assertThat(JUDGE.bodies()).filteredOn(body -> body.contains("A fifth answer")).hasSize(2);
  }

  @Test
  void aDeletedRowIsSentNowhere() {
    takeDown("deleted");
    service.put("deleted", TestFiles.notedRows(20));
    awaitProblem(service, "deleted", "Judging waits");
    IntStream.range(1, 20)
        .forEach(n -> service.send("DELETE", Api.rowPath("deleted", "r" + n), ""));
    String run = service.get("/api/v1/datasets/deleted/runs").json().at("/runs/0/run").asText();
    eventually(
        () ->
            assertThat(service.get("/api/v1/runs/" + run).json().findValuesAsText("cause"))
                .hasSize(19)
                .containsOnly("deleted"));

    List<String> asked = bringBack("deleted", "An answer");

    assertThat(service.awaitRun(run).at("/results/passed").asInt()).isOne();
    assertThat(asked).hasSize(1);
  }

  @Test
  void aSmallDatasetTakesTurnsWithABigRunAndPassesAnyOutage() {
    takeDown("huge");
    for (int n = 0; n < 4; n++) {
      service.put(
          "huge",
          TestFiles.notedRows(MANY)
              .replace("\"r", "\"r" + n + "-")
              .replace("\"q\"", "\"" + "q".repeat(10_000) + "\""));
    }
    service.awaitRows("huge", 4 * MANY);
    target("big")
        .answerWith(
            request -> {
              LockSupport.parkNanos(Duration.ofMillis(100).toNanos());
              return LocalServer.completion("A slow answer");
            });
    service.put("big", TestFiles.notedRows(5 * MANY));
    service.awaitRows("big", 5 * MANY);
    service.put("small", TestFiles.notedRows(5));

    assertThat(service.run("small").at("/results/passed").asInt()).isEqualTo(5);
    assertThat(service.dataset("big").get("rows_with_results").asInt()).isLessThan(MANY);

    for (String dataset : List.of("big", "huge")) {
      service
          .get("/api/v1/datasets/" + dataset + "/runs")
          .json()
          .findValuesAsText("run")
          .forEach(StoppingIT::cancel);
    }
  }

  @Test
  void aChangedConfigurationIsNamedAndARemovedDatasetIsParked() {
    String prefix = TestBroker.newPrefix();
    Set<Role> all = EnumSet.allOf(Role.class);
    takeDown("parked");
    String spanning;
    try (TestService before = start("changed", config("parked", "kept"), prefix, all)) {
      before.put("parked", TestFiles.notedRows(30));
      before.put("kept", TestFiles.notedRows(2) + "{\"input\":\"Bare\"}\n{\"input\":\"Bare too\"}");
      before.awaitRuns("kept", 1);
      awaitProblem(before, "parked", "Judging waits");
      target("kept")
          .answerWith(
              request ->
                  request.body().contains("Bare")
                      ? new LocalServer.Response(401, "{}")
                      : LocalServer.completion("An answer"));
      spanning = before.post("/api/v1/datasets/kept/runs", "").json().get("run").asText();
      eventually(
          () ->
              assertThat(
                      before.get("/api/v1/runs/" + spanning).json().at("/results/passed").asInt())
                  .isEqualTo(2));
    }
    bringBack("kept", "An answer");
    List<String> asked = bringBack("parked", "An answer");
    String changed =
        config("kept").replace("concurrency: 4", "concurrency: 4, prompt: v1")
            + "sync: {default_failure_mode: tone}\nfailure_modes: {tone: Is rude}\n";

    try (TestService without = start("changed", changed, prefix, all)) {
      awaitProblem(without, "kept", "Start a full run");
      awaitProblem(without, "kept", "2 rows from the API or Slack kept grounding");
      eventually(
          () ->
              assertThat(TestFiles.read(without.dataDir().resolve("logs/evalsync.log")))
                  .contains("Dataset parked is stored, with 30 rows", "parked: 30 rows to score"));
      assertThat(without.awaitRun(spanning).get("warnings").toString())
          .contains("changed during this run");
      assertThat(without.post("/api/v1/runs/" + spanning + "/baseline", "").body())
          .contains("can't be the baseline");
      without.run("kept");
      eventually(
          () ->
              assertThat(without.dataset("kept").get("problems").toString())
                  .doesNotContain("full run"));
    }
    assertThat(target("top").requests()).isEmpty();
    assertThat(asked).isEmpty();

    try (TestService again =
        start(
            "changed", config("parked").replace("repetitions: 1", "repetitions: 3"), prefix, all)) {
      awaitProblem(again, "parked", "Start a full run");
      assertThat(again.awaitRuns("parked", 1).at("/results/passed").asInt()).isEqualTo(30);
    }
  }
}
