package dev.evalsync.app.runs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.app.testing.Cli;
import dev.evalsync.service.Role;
import dev.evalsync.service.testing.TestBroker;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.Launched;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CancelIT {
  @Test
  void anInterruptOffersToCancelAndTheRunStaysCancelledAfterARestore(@TempDir Path folder) {
    String restored = TestBroker.newPrefix();
    try (LocalServer model = LocalServer.passingJudge()) {
      String config = model.asJudge() + model.asTarget() + "datasets: [{name: d}]\n";
      String run;
      try (TestService noWorker =
          TestService.start(
              folder,
              config,
              Map.of(),
              TestBroker.newPrefix(),
              EnumSet.complementOf(EnumSet.of(Role.JUDGE)))) {
        noWorker.put("d", TestFiles.notedRows(3));
        noWorker.awaitRows("d", 3);
        try (Launched waiting =
            Launched.start(folder, "run", "d", "--server", noWorker.address())) {
          Api.eventually(() -> assertThat(waiting.err()).contains("waiting for its results"));
          waiting.stop();
          String[] offer = waiting.err().split("Stop it with: evalsync ")[1].strip().split(" ");
          run = offer[1];
          assertThat(Cli.run(folder, (Object[]) offer).exit()).isZero();
        }
        assertThat(
                Cli.run(folder, "cancel", run, "--server", noWorker.address(), "--format", "json")
                    .json()
                    .get("run")
                    .asText())
            .isEqualTo(run);
        assertThat(Cli.run(folder, "cancel", "no-such-run", "--server", noWorker.address()).exit())
            .isEqualTo(2);
      }
      assertThat(Cli.run(folder, "backup", "b", "--kafka", TestBroker.address()).exit()).isZero();
      Path next =
          TestFiles.write(
                  folder.resolve("next/evalsync.yml"),
                  "kafka: {topic_prefix: " + restored + ", partitions: 2}")
              .getParent();
      assertThat(Cli.run(next, "restore", "../b", "--kafka", TestBroker.address()).exit()).isZero();

      try (TestService service =
          TestService.start(next, config, Map.of(), restored, EnumSet.allOf(Role.class))) {
        Api.eventually(
            () ->
                assertThat(service.get("/api/v1/datasets/d/runs").json().findValuesAsText("status"))
                    .containsExactly("cancelled", "finished"));
        Cli resumed = Cli.run(next, "run", "d", "--server", service.address(), "--resume", run);

        assertThat(resumed.exit()).isOne();
        assertThat(resumed.out()).contains("The run was cancelled");
        assertThat(service.dataset("d").at("/results/passed").asInt()).isEqualTo(6);
        // The import's three rows, twice each, to the target and to the judge.
        assertThat(model.requests()).hasSize(12);
      }
    }
  }
}
