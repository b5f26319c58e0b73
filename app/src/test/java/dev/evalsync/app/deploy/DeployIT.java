package dev.evalsync.app.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.config.Config;
import dev.evalsync.formats.config.Section;
import dev.evalsync.formats.yaml.Yaml;
import dev.evalsync.schemas.Secret;
import dev.evalsync.service.testing.TestBroker;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.Launched;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.Programs;
import dev.evalsync.testkit.TestFiles;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs what the deployment files say against the real program, as far as that needs no Docker. */
class DeployIT {
  private static final Path DEPLOY = TestFiles.ROOT.resolve("deploy");
  private static final List<String> ROLES = List.of("ingest", "sync", "judge", "dashboard");
  private static final String[] BEARER = {"Authorization", "Bearer token"};

  @TempDir Path folder;

  @Test
  void alertRulesPassTheirTests() throws Exception {
    Path promtool = Programs.need("promtool");
    for (String check : List.of("test rules alerts.test.yml", "check config prometheus.yml")) {
      Process process =
          new ProcessBuilder(
                  Stream.concat(Stream.of(promtool.toString()), Stream.of(check.split(" ")))
                      .toList())
              .directory(DEPLOY.resolve("prometheus").toFile())
              .redirectErrorStream(true)
              .start();
      String output = new String(process.getInputStream().readAllBytes(), UTF_8);
      assertThat(process.waitFor()).as(output).isZero();
    }
    assertThat(yaml("prometheus/alerts.test.yml").findValuesAsText("alertname"))
        .containsAll(yaml("prometheus/alerts.yml").findValuesAsText("alert"));
  }

  @Test
  void composeCommandsRunAndEveryPanelHasData() throws Exception {
    Path prometheus = Programs.need("prometheus");
    Map<String, Launched> processes = new HashMap<>();
    try (LocalServer judge = LocalServer.passingJudge()) {
      Path config = configure(judge);
      ROLES.forEach(
          role ->
              processes.put(
                  role,
                  Launched.start(folder, Map.of("EVALSYNC_TOKEN", "token"), local(role, config))));
      Map<String, Api> roles =
          ROLES.stream()
              .collect(Collectors.toMap(role -> role, role -> processes.get(role).awaitReady()));
      for (JsonNode probe :
          kubernetes().stream().flatMap(object -> object.findValues("httpGet").stream()).toList()) {
        roles
            .values()
            .forEach(
                role -> assertThat(role.get(probe.get("path").asText()).status()).isEqualTo(200));
      }
      Api dashboard = roles.get("dashboard");
      String runs = "/api/v1/datasets/research/runs";
      Api.eventually(() -> assertThat(dashboard.get(runs, BEARER).body()).contains("finished"));
      dashboard.post(
          "/api/v1/runs/"
              + dashboard.get(runs, BEARER).json().at("/runs/0/run").asText()
              + "/baseline",
          "",
          BEARER);

      int port = Programs.freePort();
      Process scraper = scrape(prometheus, roles, port);
      try {
        AtomicInteger rows = new AtomicInteger();
        await()
            .atMost(Api.PATIENCE)
            .pollInterval(Duration.ofSeconds(1))
            .untilAsserted(
                () -> {
                  // A latency has a value only while there is work.
                  roles
                      .get("ingest")
                      .post(
                          "/api/v1/datasets/research/examples",
                          "{\"id\":\"a\",\"input\":\"q" + rows.incrementAndGet() + "\"}",
                          BEARER);
                  assertThat(
                          queriesWithoutData(new Api(() -> URI.create("http://127.0.0.1:" + port))))
                      .isEmpty();
                });
      } finally {
        scraper.destroyForcibly().waitFor();
      }
      String metrics =
          roles.values().stream()
              .map(role -> role.get("/metrics").body())
              .collect(Collectors.joining());
      assertThat(metrics).contains("resilience4j_circuitbreaker_state", "jvm_memory_used_bytes");
      Pattern.compile("evalsync_\\w+")
          .matcher(TestFiles.read(DEPLOY.resolve("prometheus/alerts.yml")))
          .results()
          .forEach(name -> assertThat(metrics).contains(name.group() + "{"));
      processes.values().forEach(process -> process.err().lines().forEach(Api::json));
    } finally {
      processes.values().forEach(Launched::kill);
    }
  }

  @Test
  void kubernetesRunsWhatComposeRunsOnValidConfiguration() {
    List<JsonNode> objects = kubernetes();
    assertThat(objects.stream().flatMap(object -> object.findValues("args").stream()))
        .containsExactlyElementsOf(ROLES.stream().map(DeployIT::command).toList());
    assertThat(objects.stream().flatMap(object -> object.findValues("containers").stream()))
        .as("a heap that uses the memory limit")
        .hasSize(ROLES.size())
        .allMatch(container -> container.toString().contains("MaxRAMPercentage"));
    Path config =
        TestFiles.write(
            folder.resolve("evalsync.yml"),
            objects.get(0).get("data").get("evalsync.yml").asText());
    assertThat(Config.read(Section.read(config, name -> new Secret(name, null))).datasets())
        .hasSize(1);
  }

  @Test
  void dockerfileCopiesAllThatTheProgramNeeds() throws Exception {
    String dockerfile = TestFiles.read(DEPLOY.resolve("Dockerfile"));
    for (MatchResult copy :
        Pattern.compile("COPY --from=build /src/(\\S+) /(\\S+)")
            .matcher(dockerfile)
            .results()
            .toList()) {
      Path from = TestFiles.ROOT.resolve(copy.group(1));
      Path to =
          Files.createDirectories(folder.resolve(copy.group(2)).getParent())
              .resolve(from.getFileName());
      if (Files.isDirectory(from)) {
        Files.createSymbolicLink(to, from);
      } else {
        Files.copy(from, to, StandardCopyOption.COPY_ATTRIBUTES);
      }
    }
    String entry =
        Api.json(dockerfile.replaceFirst("(?s).*ENTRYPOINT (.*?)\\n.*", "$1")).get(0).asText();
    Process process =
        new ProcessBuilder(folder + entry, "export", TestFiles.SAMPLE.toString())
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    assertThat(new String(process.getInputStream().readAllBytes(), UTF_8)).hasLineCount(49);
    assertThat(dockerfile).containsPattern("(?m)^USER [1-9]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"ci/github-actions.yml", "ci/gitlab-ci.yml"})
  void ciCommandsFailOnDriftAndPassOnceSynced(String snippet) {
    for (String file : List.of("evalsync.yml", "research.jsonl", "answers.jsonl")) {
      TestFiles.write(folder.resolve(file), TestFiles.read(TestFiles.SAMPLE.resolveSibling(file)));
    }
    List<String[]> commands =
        Pattern.compile("(?m)(?:run:|-) evalsync ([^$\\n]+)")
            .matcher(TestFiles.read(DEPLOY.resolve(snippet)))
            .results()
            .map(line -> line.group(1).strip().split(" "))
            .toList();
    Supplier<List<Integer>> exits =
        () -> commands.stream().map(args -> Cli.run(folder, (Object[]) args).exit()).toList();
    assertThat(yaml(snippet).isObject()).isTrue();
    assertThat(exits.get()).contains(1).hasSize(snippet.contains("gitlab") ? 2 : 1);
    Cli.run(folder, "sync", "research");
    assertThat(exits.get()).containsOnly(0);
  }

  private Path configure(LocalServer model) {
    TestFiles.write(
        folder.resolve("labelled.jsonl"),
        "{\"input\":\"q\",\"expected\":\"a\",\"answer\":\"a\",\"label\":true}");
    return TestFiles.write(
        folder.resolve("evalsync.yml"),
        model.asJudge()
            + model.asTarget()
            + """
            calibration: {file: labelled.jsonl}
            kafka: {topic_prefix: %s, partitions: 2}
            datasets: [{name: research, files: "%s"}]
            """
                .formatted(TestBroker.newPrefix(), TestFiles.SAMPLE));
  }

  /** The role's command from the Compose file, with this machine's addresses and paths. */
  private static Object[] local(String role, Path config) {
    Map<String, Object> here =
        Map.of(
            "kafka:9092",
            TestBroker.address(),
            "0.0.0.0",
            "127.0.0.1",
            "/etc/evalsync/evalsync.yml",
            config,
            "/data",
            role);
    List<Object> args = new ArrayList<>();
    command(role).forEach(arg -> args.add(here.getOrDefault(arg.asText(), arg.asText())));
    args.addAll(List.of("--port", 0));
    return args.toArray();
  }

  private Process scrape(Path prometheus, Map<String, Api> roles, int port) throws IOException {
    String config =
        TestFiles.read(DEPLOY.resolve("prometheus/prometheus.yml"))
            .replace("15s", "1s")
            .replace("alerts.yml", "\"" + DEPLOY.resolve("prometheus/alerts.yml") + "\"");
    for (String role : ROLES) {
      config = config.replace(role + ":8080", roles.get(role).address().getAuthority());
    }
    return new ProcessBuilder(
            prometheus.toString(),
            "--config.file=" + TestFiles.write(folder.resolve("prometheus.yml"), config),
            "--storage.tsdb.path=" + folder.resolve("tsdb"),
            "--web.listen-address=127.0.0.1:" + port)
        .redirectErrorStream(true)
        .redirectOutput(folder.resolve("prometheus.log").toFile())
        .start();
  }

  private static List<String> queriesWithoutData(Api prometheus) {
    List<String> queries =
        Api.json(TestFiles.read(DEPLOY.resolve("grafana/provisioning/dashboards/evalsync.json")))
            .findValuesAsText("expr");
    assertThat(queries).isNotEmpty();
    return queries.stream()
        .filter(
            query -> {
              String filled = query.replace("$dataset", ".*").replace("$__rate_interval", "1m");
              String reply =
                  prometheus.get("/api/v1/query?query=" + URLEncoder.encode(filled, UTF_8)).body();
              return !reply.contains("\"value\":") || reply.contains("NaN");
            })
        .toList();
  }

  private static JsonNode command(String role) {
    return yaml("compose.yml").get("services").get(role).get("command");
  }

  private static List<JsonNode> kubernetes() {
    return Stream.of(TestFiles.read(DEPLOY.resolve("kubernetes/evalsync.yml")).split("(?m)^---$"))
        .map(text -> Yaml.parse("manifest", text))
        .toList();
  }

  private static JsonNode yaml(String file) {
    return Yaml.parse(file, TestFiles.read(DEPLOY.resolve(file)));
  }
}
