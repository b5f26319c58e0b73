package dev.evalsync.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UrgentRowIT {
  @Test
  void editedRowIsScoredWhileFullRunIsUnderWay(@TempDir Path folder) {
    String rows = TestFiles.notedRows(600);
    Path file = TestFiles.write(folder.resolve("rows.jsonl"), rows);
    try (LocalServer target = LocalServer.passingJudge();
        LocalServer judge = LocalServer.passingJudge();
        TestService service =
            TestService.start(
                folder,
                judge.asJudge("concurrency: 2")
                    + target.asTarget()
                    + "repetitions: 1\ndatasets: [{name: d, files: rows.jsonl}]")) {
      service.awaitRuns("d", 1);
      // From now on the target answers only as often as the test lets it.
      Semaphore answers = new Semaphore(0);
      target.answerWith(
          request -> {
            answers.acquireUninterruptibly();
            return LocalServer.completion("an answer");
          });
      String full = service.post("/api/v1/datasets/d/runs", "").json().get("run").asText();
      TestFiles.write(file, rows.replace("note 599.", "edited"));

      await()
          .atMost(Api.PATIENCE)
          .pollInterval(Duration.ofMillis(200))
          .until(
              () -> {
                answers.release();
                JsonNode newest = service.newestRun("d");
                return newest.get("scope").asText().equals("revision")
                    && newest.at("/results/passed").asInt() == 1;
              });

      assertThat(service.get("/api/v1/runs/" + full).json().get("pending").asInt())
          .isGreaterThan(500);
      answers.release(1_000);
      assertThat(service.awaitRun(full).at("/results/passed").asInt()).isEqualTo(600);
      assertThat(service.awaitRuns("d", 3).get("verdict").asText()).isEqualTo("pass");
    }
  }
}
