package dev.evalsync.app.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.evalsync.app.testing.BrokerProcess;
import dev.evalsync.service.broker.EmbeddedBroker;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.Launched;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.topics.Cluster;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Kills real processes under load, then audits the topics. {@code -Dfaults=long} repeats the kills,
 * uses three brokers, and keeps the judge down past every consumer time-out. {@code -Dfaults.kills}
 * sets how often a role is killed, and {@code -Dfaults.minutes} ends that early.
 */
class FaultsIT {
  private static final boolean LONG = "long".equals(System.getProperty("faults"));
  private static final long SEED = Long.getLong("faults.seed", 1);
  private static final int KILLS = Integer.getInteger("faults.kills", LONG ? 12 : 4);
  private static final Duration LONGEST =
      Duration.ofMinutes(Long.getLong("faults.minutes", 24 * 60));
  private static final List<String> ROLES = List.of("ingest", "sync", "judge", "dashboard");

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path folder;

  private final Random random = new Random(SEED);
  private final LocalServer model = LocalServer.passingJudge();
  private final Map<String, Launched> processes = new HashMap<>();
  private final Map<String, Api> apis = new ConcurrentHashMap<>();
  private List<BrokerProcess> brokers = List.of();
  private GitRepo repository;

  @AfterEach
  void endProcesses() {
    processes.values().forEach(Launched::kill);
    brokers.forEach(BrokerProcess::kill);
    model.close();
  }

  @Test
  void allInOneLosesNothingToKill() throws Exception {
    configure("");
    launch("all");
    awaitReady("all");
    Load load = new Load(() -> apis.get("all"), () -> apis.get("all"), repository, SEED);
    try (load) {
      for (int round = 0; round < (LONG ? 8 : 1); round++) {
        load.awaitMore(10 + random.nextInt(20));
        killAndRestart("all");
      }
      load.awaitMore(5);
      load.awaitEachKind();
    }
    awaitQuiet(apis.get("all"), load);
    processes.get("all").stop();
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("all/kafka"))) {
      Audit.check(load, broker.address(), Map.of());
    }
  }

  @Test
  void rolesOnSecuredClusterLoseNothing() throws Exception {
    brokers = BrokerProcess.cluster(folder.resolve("cluster"), LONG ? 3 : 1);
    Map<String, String> properties = brokers.get(0).clientProperties();
    configure(
        """
        kafka:
          partitions: 2
          replication: %s
          properties: {security.protocol: SASL_SSL, sasl.mechanism: PLAIN, ssl.truststore.location: "%s",
                       ssl.truststore.password_env: TRUST, sasl.jaas.config_env: JAAS}
        """
            .formatted(brokers.size(), properties.get("ssl.truststore.location")));
    try (Admin admin = new Cluster(bootstrap(), "", "", properties).admin()) {
      await()
          .atMost(Api.PATIENCE)
          .ignoreExceptions()
          .until(() -> admin.describeCluster().nodes().get().size() == brokers.size());
    }
    ROLES.forEach(this::launch);
    ROLES.forEach(this::awaitReady);
    Load load = new Load(() -> apis.get("ingest"), () -> apis.get("dashboard"), repository, SEED);
    try (load) {
      Instant end = Instant.now().plus(LONGEST);
      int kills = 0;
      for (; kills < KILLS && Instant.now().isBefore(end); kills += ROLES.size()) {
        List<String> victims = new ArrayList<>(ROLES);
        Collections.shuffle(victims, random);
        for (String role : victims) {
          load.awaitMore(3 + random.nextInt(10));
          killAndRestart(role);
        }
        if (LONG || kills == 0) {
          loseOneBroker(load);
        }
      }
      System.out.printf("Killed a role %d times.%n", kills);
      load.awaitEachKind();
      outlastJudgeWhileWorkerJoinsAndLeaves(load);
    }
    awaitQuiet(apis.get("dashboard"), load);
    Audit.check(load, bootstrap(), properties);
    for (String role : ROLES) {
      assertThat(
              processes.get(role).err()
                  + TestFiles.read(folder.resolve(role + "/logs/evalsync.log")))
          .doesNotContain(properties.get("ssl.truststore.password"));
    }
  }

  private void loseOneBroker(Load load) throws IOException {
    BrokerProcess broker = brokers.get(random.nextInt(brokers.size()));
    if (brokers.size() > 1) {
      broker.kill();
      load.awaitMore(20);
    } else {
      // A lone Kafka that is killed needs the start in deploy/kafka; see
      // docs/operations/deployment.md.
      broker.stop();
      assertThat(apis.get("ingest").post("/api/v1/datasets/load/runs", "").status()).isEqualTo(503);
    }
    broker.start();
    load.awaitMore(LONG ? 100 : 5);
  }

  private void outlastJudgeWhileWorkerJoinsAndLeaves(Load load) {
    model.answerWith(request -> new LocalServer.Response(503, "{}"));
    Api dashboard = apis.get("dashboard");
    String run = dashboard.post("/api/v1/datasets/load/runs", "").json().get("run").asText();
    Callable<Boolean> waitsAndSaysWhy =
        () ->
            dashboard.dataset("load").get("problems").toString().contains("Judging waits")
                && dashboard
                    .get("/api/v1/runs/" + run)
                    .json()
                    .get("status")
                    .asText()
                    .equals("running");
    await().atMost(Api.PATIENCE).until(waitsAndSaysWhy);
    launch("judge-2");
    awaitReady("judge-2");
    if (LONG) {
      load.close();
      // Kafka's longest time-out, between two polls, is five minutes.
      await()
          .during(Duration.ofSeconds(330))
          .atMost(Duration.ofSeconds(400))
          .pollInterval(Duration.ofSeconds(5))
          .until(waitsAndSaysWhy);
    }
    model.answerWith(request -> LocalServer.completion("{\"reason\":\"fine\",\"score\":1}"));
    Api.eventually(
        () -> assertThat(apis.get("judge-2").metric("evalsync_judge_results_total")).isPositive());
    processes.get("judge-2").stop();
    dashboard.awaitRun(run);
  }

  /** Waits until the last acknowledged change has come through, and every run has finished. */
  private static void awaitQuiet(Api dashboard, Load load) {
    dashboard.run(Load.DATASET);
    Api.eventually(
        () ->
            assertThat(
                    dashboard
                        .get("/api/v1/datasets/load/runs?limit=1000")
                        .json()
                        .findValuesAsText("status"))
                .doesNotContain("running"));
    Api.eventually(
        () ->
            assertThat(dashboard.get("/api/v1/datasets/branches/runs?limit=1000").body())
                .contains(load.tips.values())
                .doesNotContain("running"));
    load.acknowledged.forEach(
        (id, version) ->
            assertThat(
                    Integer.parseInt(
                        dashboard
                            .row("load", id)
                            .json()
                            .at("/outputs/notes")
                            .asText()
                            .split(" ")[1]))
                .isGreaterThanOrEqualTo(version));
  }

  private void configure(String more) {
    repository = new GitRepo(folder);
    repository.write("main.jsonl", TestFiles.notedRows(2)).push();
    String datasets =
        "datasets: [{name: load}, {name: branches, git: {url: \"%s\", poll: 1s, previews: [\"*\"]}}]\n"
            .formatted(repository.remote());
    TestFiles.write(
        folder.resolve("evalsync.yml"), model.asJudge() + model.asTarget() + datasets + more);
  }

  private void killAndRestart(String name) {
    processes.get(name).kill();
    long start = System.nanoTime();
    launch(name);
    awaitReady(name);
    System.out.printf(
        "%s was ready %.1f s after kill -9.%n", name, (System.nanoTime() - start) / 1e9);
  }

  private void launch(String name) {
    List<Object> args = new ArrayList<>(List.of("serve", "--port", 0, "--data-dir", name));
    Map<String, String> secrets = Map.of();
    if (!brokers.isEmpty()) {
      args.addAll(List.of("--roles", name.split("-")[0], "--kafka", bootstrap()));
      Map<String, String> properties = brokers.get(0).clientProperties();
      secrets =
          Map.of(
              "TRUST",
              properties.get("ssl.truststore.password"),
              "JAAS",
              properties.get("sasl.jaas.config"));
    }
    processes.put(name, Launched.start(folder, secrets, args.toArray()));
  }

  private void awaitReady(String name) {
    apis.put(name, processes.get(name).awaitReady());
  }

  private String bootstrap() {
    return brokers.stream().map(BrokerProcess::address).collect(Collectors.joining(","));
  }
}
