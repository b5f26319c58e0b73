package dev.evalsync.app.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.service.Role;
import dev.evalsync.service.testing.TestBroker;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.Launched;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.Programs;
import dev.evalsync.testkit.TestFiles;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * What a release stored must open in every later one. The samples are never made again: a new
 * format gets samples of its own.
 */
class StoredFormatsIT {
  private static final Path SAMPLES = TestFiles.ROOT.resolve("app/src/test/resources/stored");
  private static final String CONFIG =
      "datasets: [{name: d}]\ntarget: {type: recorded, file: answers.jsonl}\n";

  @TempDir Path folder;

  @BeforeEach
  void configure() {
    TestFiles.write(folder.resolve("evalsync.yml"), CONFIG);
    TestFiles.write(
        folder.resolve("answers.jsonl"), "{\"id\":\"plants\",\"answer\":\"In Ontario.\"}\n");
  }

  @Test
  void dataFolderOfVersionOneOpensWhole() throws Exception {
    Programs.unpack(SAMPLES.resolve("data-folder-v1.tar.gz"), folder.resolve(".evalsync"));

    try (Launched serve = Launched.start(folder, "serve", "--port", 0)) {
      assertWhole(serve.awaitReady());
    }
    assertThat(TestFiles.read(folder.resolve(".evalsync/folder.json"))).contains("\"format\":2");
  }

  /** In the sample, the target went down after 20 of 80 rows, and a full run waits behind them. */
  @Test
  void workThatVersionOneLeftWaitingIsFinished() throws Exception {
    Programs.unpack(SAMPLES.resolve("data-folder-v1-waiting.tar.gz"), folder.resolve(".evalsync"));
    try (LocalServer target = new LocalServer(request -> LocalServer.completion("Paris"))) {
      TestFiles.write(
          folder.resolve("evalsync.yml"),
          target.asTarget() + "datasets: [{name: d}]\ngrader: exact_match\n");
      try (Launched serve = Launched.start(folder, "serve", "--port", 0)) {
        Api service = serve.awaitReady();
        service.awaitRuns("d", 2);

        assertThat(service.get("/api/v1/datasets/d/runs").json().findValuesAsText("passed"))
            .containsExactly("80", "80");
        assertThat(service.dataset("d").at("/results/passed").asInt()).isEqualTo(80);
      }
    }
  }

  @Test
  void backupOfVersionOneOpensWhole() {
    try (TestService service = restore("backup-v1.gz", CONFIG)) {
      assertWhole(service);
    }
  }

  /** In the sample, 12 rows passed and then all failed, and the first run was made the baseline. */
  @Test
  void baselineThatVersionOneStoredGatesTheNextRevision() {
    TestFiles.write(
        folder.resolve("rows.jsonl"),
        IntStream.range(0, 12)
            .mapToObj(
                n -> "{\"id\":\"r%s\",\"input\":\"q%1$s\",\"expected\":\"Paris\"}\n".formatted(n))
            .collect(Collectors.joining()));
    try (TestService service =
        restore("backup-v1-collapse.gz", "datasets: [{name: d, files: rows.jsonl}]")) {
      JsonNode revision = service.awaitRuns("d", 4);
      assertThat(revision.get("rows").asInt()).isZero();
      assertThat(revision.get("verdict").asText()).isEqualTo("fail");
      assertThat(revision.get("gate").toString()).contains("100% to 0%");
      assertThat(service.run("d").at("/baseline/regressed").valueStream().map(JsonNode::asText))
          .containsExactlyElementsOf(IntStream.range(0, 12).mapToObj(n -> "r" + n).toList());
    }
  }

  @Test
  void dataFolderOfVersionTwoOpensWhole() throws Exception {
    Programs.unpack(SAMPLES.resolve("data-folder-v2.tar.gz"), folder.resolve(".evalsync"));

    try (Launched serve = Launched.start(folder, "serve", "--port", 0)) {
      assertHoldsWhatVersionTwoAdded(serve.awaitReady());
    }
  }

  @Test
  void backupOfVersionTwoOpensWhole() {
    try (TestService service = restore("backup-v2.gz", CONFIG)) {
      assertHoldsWhatVersionTwoAdded(service);
    }
  }

  private static void assertHoldsWhatVersionTwoAdded(Api service) {
    JsonNode runs = service.get("/api/v1/datasets/d/runs").json().get("runs");
    assertThat(runs.findValuesAsText("status"))
        .containsExactly("cancelled", "finished", "finished");
    JsonNode labelled = service.get("/api/v1/runs/" + runs.at("/1/run").asText()).json();
    assertThat(labelled.get("name").asText()).isEqualTo("Labelled");
    assertThat(labelled.get("examples").toString())
        .contains("The plants are in Ontario.", "\"type\":\"contains\"");
    assertThat(service.get("/api/v1/datasets/d/labels").body()).contains("Names no town");
    assertThat(service.run("d").at("/results/errored").asInt()).isZero();
  }

  private TestService restore(String sample, String config) {
    String prefix = TestBroker.newPrefix();
    TestFiles.write(folder.resolve("evalsync.yml"), "kafka: {topic_prefix: " + prefix + "}");
    Cli restore =
        Cli.run(folder, "restore", SAMPLES.resolve(sample), "--kafka", TestBroker.address());
    assertThat(restore.exit()).as(restore.err()).isZero();
    return TestService.start(folder, config, Map.of(), prefix, EnumSet.allOf(Role.class));
  }

  @Test
  void laterFormatsAreRefused() throws IOException {
    TestFiles.write(folder.resolve(".evalsync/folder.json"), "{\"format\":3}");
    try (OutputStream out =
        new GZIPOutputStream(Files.newOutputStream(folder.resolve("later.gz")))) {
      out.write("{\"evalsync_backup\":3}\n".getBytes(UTF_8));
    }

    assertThat(
            List.of(
                Cli.run(folder, "serve", "--port", 0),
                Cli.run(folder, "restore", "later.gz", "--kafka", TestBroker.address())))
        .allSatisfy(
            refused -> {
              assertThat(refused.exit()).isEqualTo(2);
              assertThat(refused.err()).contains("has format 3").containsIgnoringCase("upgrade");
            });
  }

  private static void assertWhole(Api service) {
    JsonNode dataset = service.dataset("d");
    assertThat(dataset.get("rows").asInt()).isEqualTo(2);
    assertThat(
            service.get(Api.rowPath("d", "plants") + "/history").json().findValuesAsText("notes"))
        .containsExactly("Mentions Ohio", "Mentions Ontario");
    assertThat(
            service.get(Api.rowPath("d", "gone") + "/history").json().findValuesAsText("deleted"))
        .containsExactly("false", "true");
    assertThat(
            service.get("/api/v1/runs/" + dataset.get("baseline").asText()).json().get("results"))
        .isEqualTo(Api.json("{\"passed\":2,\"failed\":0,\"skipped\":2,\"errored\":0}"));

    // Only the steps' own state knows the earlier note, and which rows a full run has.
    service.put(
        "d",
        "{\"id\":\"plants\",\"input\":\"q\",\"notes\":\"Says"
            + " Ontario\",\"expected_behavior\":\"Mentions Ohio\"}");
    assertThat(service.run("d").get("rows").asInt()).isEqualTo(2);
    Api.eventually(
        () ->
            assertThat(service.row("d", "plants").json().at("/metadata/expected_behavior").asText())
                .isEqualTo("Says Ontario"));
  }
}
