package dev.evalsync.app.runs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.formats.AtomicFiles;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Sends one history through {@code run} and through the service, and compares what they say. */
class SameVerdictsIT {
  private static final String GATE = "gate: {max_skip_rate: 1, max_error_rate: 1}\n";

  @TempDir Path folder;
  private final LocalServer judge =
      new LocalServer(
          request ->
              LocalServer.completion(
                  "{\"reason\":\"r\",\"score\":"
                      + (request.body().contains("Lyon") ? 0 : 1)
                      + "}"));
  private LocalServer target;
  private TestService service;

  /** The command's id for each of the service's full runs. */
  private final Map<String, String> twins = new LinkedHashMap<>();

  private String baseline;
  private int runs;

  @AfterEach
  void stop() {
    service.close();
    judge.close();
    target.close();
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2})
  void generatedHistoryGivesTheSameReports(long seed) {
    GeneratedDataset dataset = new GeneratedDataset(seed, folder.resolve("rows.jsonl"));
    start(dataset::answer);
    Random random = new Random(seed);
    Set<String> verdicts = new HashSet<>();
    for (int round = 0; round < 6; round++) {
      dataset.changeAgent();
      fullRun();
      choose(List.copyOf(twins.keySet()).get(random.nextInt(twins.size())));
      for (int n = 0; n < 2; n++) {
        verdicts.add(revision(dataset.edit()).get("verdict").asText());
      }
    }
    fullRun();
    assertThat(verdicts).containsExactlyInAnyOrder("pass", "fail");
  }

  @Test
  void revisionIsGatedOnTheBaselineThatHoldsNow() {
    Project project = new Project(folder).rows(12);
    AtomicReference<String> answer = new AtomicReference<>("Paris");
    String good = start(question -> answer.get());
    answer.set("Lyon");
    String bad = fullRun().get("run").asText();

    choose(good);
    append("'tags':['edited'],", "");
    assertThat(revision("a tag").get("verdict").asText()).isEqualTo("fail");
    JsonNode collapse = fullRun();
    assertThat(collapse.at("/baseline/regressed")).hasSize(12);
    assertThat(collapse.at("/usage/cached").asInt()).isEqualTo(24);

    choose(bad);
    append("", "{'id':'new','input':'q','expected':'Paris','grader':'contains'}");
    assertThat(revision("a new row").get("verdict").asText()).isEqualTo("pass");
    String later = fullRun().get("run").asText();
    JsonNode compared = service.get("/api/v1/runs/" + good + "/compare/" + later).json();
    assertThat(compared.get("warnings")).isEmpty();
    assertThat(inTheCommandsIds(compared))
        .isEqualTo(
            project.cli("compare", twins.get(good), twins.get(later), "--format", "json").json());

    // A report keeps the baseline that its verdict was measured against.
    assertThat(
            comparable(
                (ObjectNode) service.get("/api/v1/runs/" + collapse.get("run").asText()).json()))
        .isEqualTo(comparable(collapse.deepCopy()));
  }

  @Test
  void changedGraderScoresEveryRowAgain() {
    new Project(folder).rows(12);
    choose(start(question -> "It is Paris."));
    Path config = folder.resolve("evalsync.yml");
    TestFiles.write(config, TestFiles.read(config) + "grader: exact_match\n");
    assertThat(compareWhole(service.restart().awaitRuns("d", ++runs)).at("/results/failed").asInt())
        .isEqualTo(24);
  }

  @Test
  void unreadableSourceStopsBoth() {
    new Project(folder).rows(2);
    String run = start(question -> "Paris");
    append("", "{'id':'cut");
    Api.eventually(() -> assertThat(service.dataset("d").get("problems")).isNotEmpty());
    Cli served = Cli.run(folder, "run", "d", "--server", service.address());
    assertThat(served.exit()).isEqualTo(3);
    assertThat(served.err()).contains("out of date", "rows.jsonl:3");
    assertThat(Cli.run(folder, "run", "d", "--server", service.address(), "--resume", run).exit())
        .isEqualTo(3);
    assertThat(Cli.run(folder, "run", "d").exit()).isEqualTo(2);
  }

  /** Adds keys to the first row, and a line to the file. */
  private void append(String keys, String line) {
    Path file = folder.resolve("rows.jsonl");
    String text = "{" + keys + TestFiles.read(file).substring(1) + line;
    AtomicFiles.write(file, text.replace('\'', '"').getBytes(UTF_8));
  }

  /** Returns the id of the service's first run. */
  private String start(UnaryOperator<String> agent) {
    target =
        new LocalServer(
            request ->
                LocalServer.completion(
                    agent.apply(request.json().at("/messages/0/content").asText())));
    service =
        TestService.start(
            folder,
            judge.asJudge()
                + target.asTarget()
                + GATE
                + "datasets: [{name: d, files: rows.jsonl}]");
    return compareWhole(service.awaitRuns("d", ++runs)).get("run").asText();
  }

  private void choose(String run) {
    assertThat(service.post("/api/v1/runs/" + run + "/baseline", "").status()).isEqualTo(202);
    baseline = twins.get(run);
  }

  private JsonNode fullRun() {
    runs++;
    return compareWhole(
        Cli.run(folder, "run", "d", "--server", service.address(), "--format", "json").json());
  }

  private JsonNode compareWhole(JsonNode served) {
    ObjectNode own = runLocally();
    twins.put(served.get("run").asText(), own.get("run").asText());
    assertThat(comparable(inTheCommandsIds(served))).isEqualTo(comparable(own));
    return served;
  }

  /** Two runs take different times, and only the service has labels. */
  private static String comparable(ObjectNode report) {
    return report
        .remove(List.of("origin", "review"))
        .toPrettyString()
        .replaceAll("_ms\" : \\d+", "_ms\" : 0");
  }

  /** A revision scores only the changed rows, and its gate is about all of them. */
  private JsonNode revision(String edit) {
    JsonNode served = service.awaitRuns("d", ++runs);
    assertThat(served.get("scope").asText()).isEqualTo("revision");
    assertThat(gate(served)).as("after the edit: " + edit).isEqualTo(gate(runLocally()));
    return served;
  }

  /** A row that was scored before its baseline was chosen had no reason for extra tries. */
  private static List<String> gate(JsonNode report) {
    return report
        .get("gate")
        .valueStream()
        .map(check -> check.toString().replaceAll("\\d+ tries", "its tries"))
        .sorted()
        .toList();
  }

  private ObjectNode runLocally() {
    List<String> args = new ArrayList<>(List.of("run", "d", "--format", "json"));
    if (baseline != null) {
      args.addAll(List.of("--baseline", baseline));
    }
    return (ObjectNode) Cli.run(folder, args.toArray()).json();
  }

  private ObjectNode inTheCommandsIds(JsonNode served) {
    String json = Json.write(served);
    for (Map.Entry<String, String> ids : twins.entrySet()) {
      json = json.replace(ids.getKey(), ids.getValue());
    }
    return (ObjectNode) Api.json(json);
  }
}
