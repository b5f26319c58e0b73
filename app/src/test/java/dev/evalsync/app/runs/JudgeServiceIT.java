package dev.evalsync.app.runs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.StatusEvent;
import dev.evalsync.schemas.events.StatusEvent.Calibrated;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.Programs;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.topics.Topic;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One service, with a dataset for each test. */
class JudgeServiceIT {
  private static final LocalServer JUDGE = LocalServer.passingJudge();

  @TempDir static Path folder;
  private static TestService service;

  @BeforeAll
  static void start() {
    new Project(folder)
        .answers(9, i -> "Paris")
        .write(
            "labelled.jsonl",
            Project.lines(
                4,
                i ->
                    "{'input':'q"
                        + i
                        + "','expected':'Paris','answer':'Paris','label':"
                        + (i > 0)
                        + "}"));
    TestFiles.write(
        folder.resolve("agent.py"),
        "def answer(question):\n"
            + "    print('looking')\n"
            + "    return {'answer': 'Paris', 'context': ['Capital: Paris'], 'cost': 0.25}\n");
    service =
        TestService.start(
            folder,
            Project.model("judge", "openai", JUDGE, ", attempts: 1, concurrency: 2")
                + """
                target: {type: recorded, file: answers.txt}
                calibration: {file: labelled.jsonl}
                datasets: [{name: outage}, {name: shared}, {name: poison}, {name: late}, {name: crowd}, {name: remote},
                  {name: agent, target: {type: python, function: "agent:answer"}}, {name: capped, budget: {max_calls: 3}}]
                """,
            Project.VARIABLES);
    Api.eventually(() -> assertThat(folder.resolve("data/judge/calibration.json")).exists());
  }

  @AfterAll
  static void stop() {
    service.close();
    JUDGE.close();
  }

  @BeforeEach
  void mendJudge() {
    JUDGE.answerWith(request -> LocalServer.completion(Project.PASS));
    JUDGE.requests().clear();
  }

  private static void put(String dataset, int rows) {
    service.put(
        dataset,
        String.join(
            "\n",
            Project.lines(
                rows,
                i -> "{\"id\":\"r" + i + "\",\"input\":\"q" + i + "\",\"expected\":\"Paris\"}")));
  }

  @Test
  void outageOfAnyKindIsWaitedOutAndShown() {
    JUDGE.answerWith(request -> Project.reply(401, "{'error':'bad key sk-hush'}"));
    put("outage", 2);
    Api.eventually(
        () ->
            assertThat(service.dataset("outage").get("problems").toString())
                .contains("key was refused")
                .doesNotContain("sk-hush"));

    JUDGE.requests().clear();
    JUDGE.answerWith(request -> Project.reply(500, "{}"));
    // More failures than any row is allowed while the server works.
    Api.eventually(
        () ->
            assertThat(JUDGE.bodies().stream().filter(body -> body.contains("q0")))
                .hasSizeGreaterThan(4));
    mendJudge();

    assertThat(service.awaitRuns("outage", 1).at("/results/passed").asInt()).isEqualTo(4);
    Api.eventually(() -> assertThat(service.dataset("outage").get("problems")).isEmpty());
  }

  @Test
  void refusalOfEveryRequestIsAnOutageAndThatOfOneRowIsNot() {
    JUDGE.answerWith(request -> Project.reply(400, "{'error':'Budget has been exceeded'}"));
    put("shared", 3);
    Api.eventually(
        () ->
            assertThat(service.dataset("shared").get("problems").toString())
                .contains("Budget has been exceeded"));

    AtomicInteger limited = new AtomicInteger();
    JUDGE.answerWith(
        request ->
            limited.incrementAndGet() <= 4
                ? Project.reply(429, "{'retryDelay':'1s'}")
                : request.body().contains("q1")
                    ? Project.reply(400, "{}")
                    : LocalServer.completion(Project.PASS));

    assertThat(service.awaitRuns("shared", 1).get("results"))
        .isEqualTo(Api.json("{\"passed\":4,\"failed\":0,\"skipped\":0,\"errored\":2}"));
    Api.eventually(() -> assertThat(service.dataset("shared").get("problems")).isEmpty());
  }

  @Test
  void rowThatAlwaysBreaksTheServerEndsAsAnError() {
    JUDGE.answerWith(
        request ->
            request.body().contains("Reply with OK")
                ? LocalServer.completion("OK")
                : Project.reply(500, "{}"));
    put("poison", 1);

    assertThat(service.awaitRuns("poison", 1).get("examples").findValuesAsText("cause"))
        .containsExactly("server_error", "server_error");
  }

  @Test
  void failingRowsDoNotKeepTheOneThatWorksFromItsTurn() {
    JUDGE.answerWith(
        request ->
            request.body().contains("q7")
                ? LocalServer.completion(Project.PASS)
                : Project.reply(500, "{}"));
    put("crowd", 8);

    assertThat(service.awaitRuns("crowd", 1).get("results"))
        .isEqualTo(Api.json("{\"passed\":2,\"failed\":0,\"skipped\":0,\"errored\":14}"));
  }

  @Test
  void budgetLeavesErrorsThatFailTheGate() {
    put("capped", 4);

    JsonNode run = service.awaitRuns("capped", 1);

    assertThat(run.at("/results/errored").asInt()).isEqualTo(5);
    assertThat(run.get("verdict").asText()).isEqualTo("fail");
    assertThat(JUDGE.requests()).hasSize(3);
    assertThat(
            Cli.run(
                    folder,
                    "run",
                    "capped",
                    "--server",
                    service.address(),
                    "--resume",
                    run.get("run").asText())
                .exit())
        .isEqualTo(3);
  }

  @Test
  void commandRunsOnTheServiceWhoseCacheSparesTheJudge() {
    put("remote", 3);
    service.awaitRuns("remote", 1);

    Cli run = Cli.run(folder, "run", "remote", "--server", service.address(), "--format", "junit");

    assertThat(run.exit()).as(run.err()).isZero();
    assertThat(run.out()).contains("tests=\"3\" failures=\"0\"");
    assertThat(service.metric("evalsync_judge_results_total", "remote")).isEqualTo(12);
    assertThat(service.metric("evalsync_judge_call_seconds_count", "remote")).isEqualTo(6);
    assertThat(service.metric("evalsync_judge_tokens_total", "remote")).isEqualTo(60);
    assertThat(service.metric("resilience4j_retry_calls_total", "judge")).isPositive();
    assertThat(Cli.run(folder, "run", "nonesuch", "--server", service.address()).err())
        .contains("There is no dataset");
    assertThat(Cli.run(folder, "run", "remote", "--server", service.address(), "--no-sync").exit())
        .isEqualTo(2);
  }

  @Test
  void calibrationIsPublishedForEachDataset() {
    Map<String, Double> agreement = new HashMap<>();
    try (KafkaConsumer<byte[], byte[]> reader = service.cluster().reader()) {
      String topic = service.cluster().name(Topic.STATUS);
      reader.assign(
          reader.partitionsFor(topic).stream()
              .map(info -> new TopicPartition(topic, info.partition()))
              .toList());
      Api.eventually(
          () -> {
            for (ConsumerRecord<byte[], byte[]> record : reader.poll(Duration.ofMillis(100))) {
              if (Events.read(record.value(), StatusEvent.class) instanceof Calibrated found) {
                agreement.put(found.dataset(), found.agreement());
              }
            }
            assertThat(agreement.values()).hasSize(8).containsOnly(0.75);
          });
    }
  }

  @Test
  void pythonFunctionAnswersWithEvidenceAndIsMetered() {
    Programs.need("python3");
    put("agent", 2);

    JsonNode result = service.awaitRuns("agent", 1).at("/examples/0/results/0");
    assertThat(result.path("answer").asText()).isEqualTo("Paris");
    assertThat(result.at("/context/0").asText()).isEqualTo("Capital: Paris");
    assertThat(service.metric("evalsync_cost_total", "dataset=\"agent\"", "of=\"target\""))
        .isEqualTo(1.0);
    assertThat(service.metric("evalsync_target_call_seconds_count", "dataset=\"agent\""))
        .isEqualTo(4);
  }

  @Test
  void commandWaitsForAServiceThatIsCatchingUp() {
    put("late", 1);
    service.awaitRows("late", 1);
    AtomicInteger reads = new AtomicInteger();
    try (LocalServer slow =
        new LocalServer(
            request -> {
              if (request.method().equals("GET") && reads.incrementAndGet() <= 2) {
                return new LocalServer.Response(503, "{}");
              }
              Api.Reply reply =
                  service.send(request.method(), request.uri().toString(), request.body());
              return new LocalServer.Response(reply.status(), reply.body());
            })) {
      assertThat(Cli.run(folder, "run", "late", "--server", slow.url()).exit()).isZero();
    }
  }
}
