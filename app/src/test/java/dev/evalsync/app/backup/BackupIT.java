package dev.evalsync.app.backup;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.app.testing.Cli;
import dev.evalsync.service.Role;
import dev.evalsync.service.testing.TestBroker;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.Launched;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackupIT {
  @TempDir Path folder;

  @Test
  void movesFromTheEmbeddedBrokerToClusterWithWorkInFlight() throws IOException {
    try (LocalServer model = LocalServer.passingJudge()) {
      String config =
          model.asJudge() + model.asTarget() + "datasets: [{name: d, files: ../rows.jsonl}]\n";
      Path rows =
          TestFiles.write(
              folder.resolve("rows.jsonl"),
              "{\"id\":\"a\",\"input\":\"q\",\"notes\":\"one\",\"expected_behavior\":\"one\"}\n");
      Path old = TestFiles.write(folder.resolve("old/evalsync.yml"), config).getParent();
      String baseline;
      String unfinished;
      try (Launched process = Launched.start(old, "serve", "--port", 0)) {
        Api service = process.awaitReady();
        baseline = service.awaitRuns("d", 1).get("run").asText();
        service.post("/api/v1/runs/" + baseline + "/baseline", "");
        service.post(
            "/api/v1/runs/" + baseline + "/labels",
            "{\"id\":\"a\",\"repetition\":0,\"label\":false,\"comment\":\"Too kind\"}");
        model.answerWith(request -> new LocalServer.Response(503, "{}"));
        service.put("d", "{\"id\":\"only-here\",\"input\":\"q\"}");
        unfinished = service.post("/api/v1/datasets/d/runs", "").json().get("run").asText();
        assertThat(Cli.run(old, "backup", "../b").err()).contains("in use");
        process.stop();
      }
      assertThat(Cli.run(old, "backup", "../b").exit()).isZero();

      String prefix = TestBroker.newPrefix();
      Path cluster =
          TestFiles.write(
                  folder.resolve("new/evalsync.yml"),
                  "kafka: {topic_prefix: " + prefix + ", partitions: 5}")
              .getParent();
      byte[] backup = Files.readAllBytes(folder.resolve("b"));
      Files.write(folder.resolve("cut"), Arrays.copyOf(backup, backup.length - 9));
      assertThat(Cli.run(cluster, "restore", "../cut", "--kafka", TestBroker.address()).err())
          .contains("not a whole file");
      assertThat(Cli.run(cluster, "restore", "../b", "--kafka", TestBroker.address()).err())
          .contains("Restored");
      assertThat(Cli.run(cluster, "restore", "../b", "--kafka", TestBroker.address()).err())
          .contains("in use already");

      model.answerWith(request -> LocalServer.completion("{\"reason\":\"fine\",\"score\":1}"));
      try (TestService service =
          TestService.start(cluster, config, Map.of(), prefix, EnumSet.allOf(Role.class))) {
        assertThat(service.awaitRuns("d", 3).get("run").asText()).isEqualTo(unfinished);
        assertThat(service.awaitRun(unfinished).at("/results/passed").asInt()).isEqualTo(4);
        assertThat(service.dataset("d").get("baseline").asText()).isEqualTo(baseline);

        assertThat(service.get("/api/v1/datasets/d/labels").body()).contains("Too kind");
        // Only sync's own state knows the earlier note.
        TestFiles.write(rows, TestFiles.read(rows).replaceFirst("one", "two"));
        service.awaitRuns("d", 4);
        assertThat(service.get(Api.rowPath("d", "a") + "/history").json().findValuesAsText("state"))
            .containsExactly("in_sync", "stale");
      }
    }
  }
}
