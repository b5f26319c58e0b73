package dev.evalsync.app.runs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.app.testing.Cli;
import dev.evalsync.service.Role;
import dev.evalsync.service.testing.TestBroker;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GuardedServiceIT {
  private static final Map<String, String> TOKEN = Map.of("EVALSYNC_TOKEN", "open-sesame");
  private static final String[] BEARER = {"Authorization", "Bearer open-sesame"};

  @TempDir Path folder;

  @Test
  void runNeedsTheTokenAndGaugesGoWithTheirDataset() {
    new Project(folder).answers(1, i -> "Paris");
    String prefix = TestBroker.newPrefix();
    String target = "target: {type: recorded, file: answers.txt}\n";
    try (TestService service =
        TestService.start(
            folder,
            target + "datasets: [{name: kept}, {name: dropped}]",
            TOKEN,
            prefix,
            EnumSet.allOf(Role.class))) {
      for (String dataset : List.of("kept", "dropped")) {
        service.post(
            "/api/v1/datasets/" + dataset + "/examples",
            "{\"id\":\"r0\",\"input\":\"q\",\"expected\":\"Paris\"}",
            BEARER);
      }
      Object[] run = {"run", "kept", "--server", service.address(), "--format", "json"};
      Cli refused = Cli.run(folder, Map.of("EVALSYNC_TOKEN", "wrong"), run);
      assertThat(refused.exit()).isEqualTo(3);
      assertThat(refused.err()).contains("Set EVALSYNC_TOKEN");
      assertThat(Cli.run(folder, TOKEN, run).json().at("/results/passed").asInt()).isEqualTo(2);
      Api.eventually(() -> assertThat(service.metric("evalsync_rows", "dropped")).isEqualTo(1));
    }
    try (TestService service =
        TestService.start(
            folder, "datasets: [{name: kept}]", TOKEN, prefix, Set.of(Role.DASHBOARD))) {
      Api.eventually(() -> assertThat(service.metric("evalsync_pass_ratio", "kept")).isEqualTo(1));
      assertThat(service.get("/metrics").body()).doesNotContain("dataset=\"dropped\"");
    }
  }
}
