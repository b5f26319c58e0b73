package dev.evalsync.app.backup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.service.Role;
import dev.evalsync.service.backup.BackupFile;
import dev.evalsync.service.testing.TestBroker;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.Launched;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EraseIT {
  // Every text of the row holds this, and so do its answer, the evidence and the judge's reason.
  private static final String SECRET = "zq-ada";
  private static final String ID = SECRET + "@example.com";
  private static final String ROW =
      """
      {"id":"%s","input":"Where does zq-ada live?","notes":"Names zq-ada's town","tags":["zq-ada"],"bug_reference":"zq-ada"}
      """
          .formatted(ID);
  private static final String OTHER = "{\"id\":\"other\",\"input\":\"q\",\"notes\":\"Stays\"}\n";

  @TempDir Path folder;
  private final LocalServer model = new LocalServer(EraseIT::answer);

  private static LocalServer.Response answer(LocalServer.Request request) {
    return LocalServer.completion(
        "{\"reason\":\"%s\",\"score\":1}"
            .formatted(request.body().contains(SECRET) ? SECRET : "fine"));
  }

  @AfterEach
  void stop() {
    model.close();
  }

  private static List<Path> filesWith(String text, Path top) throws IOException {
    List<Path> found = new ArrayList<>();
    try (Stream<Path> all = Files.walk(top)) {
      for (Path file : all.filter(Files::isRegularFile).toList()) {
        if (file.toString().contains(text)
            || new String(Files.readAllBytes(file), ISO_8859_1).contains(text)) {
          found.add(file);
        }
      }
    }
    return found;
  }

  /** A backup's records as text, since a search of its bytes would miss what is compressed. */
  private String backup(Object... where) {
    Cli backup =
        Cli.run(folder, Stream.concat(Stream.of("backup", "b.gz"), Stream.of(where)).toArray());
    assertThat(backup.exit()).as(backup.err()).isZero();
    StringBuilder text = new StringBuilder();
    BackupFile.read(
        folder.resolve("b.gz"),
        entry ->
            Stream.of(entry.key(), entry.value())
                .filter(Objects::nonNull)
                .forEach(bytes -> text.append(new String(bytes, ISO_8859_1)).append('\n')));
    return text.toString();
  }

  @Test
  void aRowLeavesNoTraceAndTheRestGoesOnEvenAfterAKill() throws IOException {
    TestFiles.write(
        folder.resolve("evalsync.yml"),
        model.asJudge() + model.asTarget() + "datasets: [{name: d, files: rows.jsonl}]\n");
    Path rows = TestFiles.write(folder.resolve("rows.jsonl"), ROW + OTHER);
    assertThat(Cli.run(folder, "ci").exit()).isZero();
    assertThat(Cli.run(folder, "run", "--tags", SECRET, "--name", "About " + SECRET).exit())
        .isZero();
    assertThat(filesWith(SECRET, folder.resolve(".evalsync/ci"))).isNotEmpty();
    String baseline;
    String waiting;
    try (Launched process = Launched.start(folder, "serve", "--port", 0)) {
      Api service = process.awaitReady();
      baseline = service.awaitRuns("d", 1).get("run").asText();
      service.post("/api/v1/runs/" + baseline + "/baseline", "");
      service.awaitRun(
          service
              .post("/api/v1/datasets/d/runs", "{\"tags\":[\"zq-ada\"],\"name\":\"For zq-ada\"}")
              .json()
              .get("run")
              .asText());
      service.put("d", ROW.replace("town", "street"));
      model.answerWith(request -> new LocalServer.Response(401, "{}"));
      waiting = service.post("/api/v1/datasets/d/runs", "").json().get("run").asText();
      Api.eventually(
          () ->
              assertThat(service.dataset("d").get("problems").toString())
                  .contains("was refused", "Judging waits"));
      assertThat(Cli.run(folder, "erase", "d", ID, "--yes").err()).contains("in use");
      process.stop();
    }
    TestFiles.write(rows, OTHER);
    Path data = folder.resolve(".evalsync");
    try (Launched killed = Launched.start(folder, "erase", "d", ID, "--yes")) {
      await()
          .atMost(Api.PATIENCE)
          .pollInterval(Duration.ofMillis(10))
          .until(() -> Files.exists(data.resolve("erase/kafka/meta.properties")));
    }
    assertThat(filesWith(SECRET, data.resolve("kafka"))).isNotEmpty();

    Cli erase = Cli.run(folder, "erase", "d", ID, "--yes");

    assertThat(erase.out())
        .as(erase.err())
        .contains(
            "Erased 1 row of dataset d",
            "2 saved runs",
            "older backups",
            "git history",
            "Slack",
            "rows.jsonl");
    assertThat(filesWith(SECRET, data)).isEmpty();
    assertThat(backup()).contains("Stays").doesNotContain(SECRET);
    assertThat(Cli.run(folder, "report").out()).contains("1 row");
    model.answerWith(EraseIT::answer);
    try (Launched process = Launched.start(folder, "serve", "--port", 0)) {
      Api service = process.awaitReady();
      assertThat(service.awaitRun(waiting).get("results"))
          .isEqualTo(Api.json("{\"passed\":2,\"failed\":0,\"skipped\":0,\"errored\":2}"));
      assertThat(service.awaitRun(baseline).at("/results/passed").asInt()).isEqualTo(4);
      assertOnlyTheOtherRowIsReviewed(service, "/api/v1/runs/" + baseline);
      assertThat(service.run("d").get("verdict").asText()).isEqualTo("pass");
      JsonNode dataset = service.dataset("d");
      assertThat(List.of(dataset.get("rows").asInt(), dataset.at("/results/errored").asInt()))
          .containsExactly(1, 0);
      assertThat(dataset.get("baseline").asText()).isEqualTo(baseline);
    }
  }

  private static void assertOnlyTheOtherRowIsReviewed(Api service, String run) {
    String alias =
        service.get(run).json().get("examples").findValuesAsText("id").stream()
            .filter(id -> id.startsWith("erased-"))
            .findAny()
            .orElseThrow();
    assertThat(
            service
                .post(
                    run + "/labels",
                    "{\"id\":\"%s\",\"repetition\":0,\"label\":true}".formatted(alias))
                .status())
        .isEqualTo(409);
    assertThat(
            Stream.of("Kim", "Lee")
                .map(
                    name ->
                        service
                            .get(run + "/review", "X-Evalsync-Author", name)
                            .json()
                            .get("id")
                            .asText()))
        .containsOnly("other");
  }

  @Test
  void aDatasetLeavesAClusterAndItsNeighbourStays() {
    String prefix = TestBroker.newPrefix();
    String config =
        model.asJudge() + model.asTarget() + "datasets: [{name: " + SECRET + "}, {name: d}]";
    Function<String, Cli> erase =
        words ->
            Cli.run(
                folder,
                (Object[])
                    ("erase " + words + " --data-dir data --kafka " + TestBroker.address())
                        .split(" "));
    try (TestService service =
        TestService.start(folder, config, Map.of(), prefix, EnumSet.allOf(Role.class))) {
      service.put(SECRET, ROW);
      service.put("d", OTHER);
      service.awaitRuns(SECRET, 1);
      service.awaitRuns("d", 1);
      assertThat(Cli.run(folder, "erase", SECRET, "--yes", "--kafka", TestBroker.address()).err())
          .contains("Stop every evalsync process");
      service.close();

      assertThat(erase.apply(SECRET).out())
          .contains("Would erase all of", "in examples", "add --yes");
      assertThat(erase.apply("d other typo --yes")).extracting(Cli::exit).isEqualTo(2);
      assertThat(backup("--kafka", TestBroker.address())).contains(SECRET);
      Cli done = erase.apply(SECRET + " --yes");

      assertThat(done.exit()).as(done.err()).isZero();
      assertThat(backup("--kafka", TestBroker.address())).contains("Stays").doesNotContain(SECRET);
      assertThat(service.restart().run("d").at("/results/passed").asInt()).isEqualTo(2);
    }
  }
}
