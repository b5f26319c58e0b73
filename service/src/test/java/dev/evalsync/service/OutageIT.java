package dev.evalsync.service;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OutageIT {
  @Test
  void refusedKeyOfOneDatasetHoldsUpNoOther(@TempDir Path folder) {
    try (LocalServer refusing = LocalServer.passingJudge();
        LocalServer model = LocalServer.passingJudge();
        TestService service =
            TestService.start(
                folder,
                model.asJudge("concurrency: 2")
                    + model.asTarget()
                    + "repetitions: 1\ndatasets:\n- name: fine\n- name: stalled\n  "
                    + refusing.asTarget())) {
      refusing.answerWith(request -> new LocalServer.Response(401, "{}"));
      // More than the worker takes ahead from its two partitions.
      service.put("stalled", TestFiles.notedRows(1_000));
      Api.eventually(
          () ->
              assertThat(service.dataset("stalled").get("problems").toString())
                  .contains("Judging waits"));

      service.put("fine", TestFiles.notedRows(60));

      assertThat(service.awaitRuns("fine", 1).at("/results/passed").asInt()).isEqualTo(60);
      assertThat(service.dataset("stalled").get("rows_with_results").asInt()).isZero();
    }
  }

  @Test
  void judgeThatIsSlowerThanItsTimeOutCostsNoRow(@TempDir Path folder) {
    CompletableFuture<Void> recovered = new CompletableFuture<>();
    try (LocalServer judge = LocalServer.passingJudge();
        LocalServer target = LocalServer.passingJudge();
        TestService service =
            TestService.start(
                folder,
                judge.asJudge("timeout: 1s, attempts: 1")
                    + target.asTarget()
                    + "datasets: [{name: d}]")) {
      judge.answerWith(
          request -> {
            recovered.join();
            return LocalServer.completion("{\"reason\":\"fine\",\"score\":1}");
          });
      service.put("d", TestFiles.notedRows(3));
      Api.eventually(
          () ->
              assertThat(service.dataset("d").get("problems").toString())
                  .contains("did not answer within"));

      recovered.complete(null);

      assertThat(service.awaitRuns("d", 1).at("/results/passed").asInt()).isEqualTo(6);
      Api.eventually(() -> assertThat(service.dataset("d").get("problems")).isEmpty());
    } finally {
      recovered.complete(null);
    }
  }
}
