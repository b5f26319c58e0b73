package dev.evalsync.app.service;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.app.testing.Api;
import dev.evalsync.app.testing.LocalServer;
import dev.evalsync.app.testing.TestService;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StalledDatasetIT {
  @Test
  void refusedKeyOfOneDatasetHoldsUpNoOther(@TempDir Path folder) {
    try (LocalServer refusing = LocalServer.passingJudge();
        LocalServer model = LocalServer.passingJudge();
        TestService service =
            TestService.start(
                folder,
                model.asJudge().replace("}", ", concurrency: 2}")
                    + model.asJudge().replace("judge:", "target:")
                    + "repetitions: 1\ndatasets:\n- name: fine\n- name: stalled\n  "
                    + refusing.asJudge().replace("judge:", "target:"))) {
      refusing.answerWith(request -> new LocalServer.Response(401, "{}"));
      // More than the worker takes ahead from its two partitions.
      service.put("stalled", rows(1_000));
      Api.eventually(
          () ->
              assertThat(service.dataset("stalled").get("problems").toString())
                  .contains("Judging waits"));

      service.put("fine", rows(60));

      assertThat(service.awaitRuns("fine", 1).at("/results/passed").asInt()).isEqualTo(60);
      assertThat(service.dataset("stalled").get("rows_with_results").asInt()).isZero();
    }
  }

  private static String rows(int count) {
    return IntStream.range(0, count)
        .mapToObj(n -> "{\"id\":\"r" + n + "\",\"input\":\"q\",\"notes\":\"note " + n + ".\"}\n")
        .collect(Collectors.joining());
  }
}
