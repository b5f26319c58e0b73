package dev.evalsync.app.serve;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.app.testing.Cli;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.Launched;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ServeIT {
  @TempDir Path folder;

  @Test
  void watchedFolderSurvivesStopOnTheEmbeddedBroker() {
    Path rows =
        TestFiles.write(
            folder.resolve("my evals/a.jsonl"),
            "{\"id\":\"a\",\"input\":\"q\",\"notes\":\"one\"}\n");
    try (Launched first = Launched.start(folder, "serve", "my evals", "--port", 0)) {
      Api service = first.awaitReady();
      service.awaitRuns("my-evals", 1);
      TestFiles.write(rows, TestFiles.read(rows).replace("one", "two"));
      service.awaitRuns("my-evals", 2);

      Cli sameFolder = Cli.run(folder, "serve", "--port", 0);
      Cli samePort =
          Cli.run(folder, "serve", "--port", service.address().getPort(), "--data-dir", "other");
      assertThat(List.of(sameFolder.exit(), samePort.exit())).containsOnly(2);
      assertThat(sameFolder.err()).hasLineCount(1).contains("is in use", "--data-dir");
      assertThat(samePort.err()).hasLineCount(1).contains("--port");

      first.stop();
      assertThat(first.err()).hasLineCount(1);
      assertThat(first.out()).isEmpty();
      assertThat(folder.resolve(".evalsync/kafka/.kafka_cleanshutdown")).exists();
    }
    try (Launched second = Launched.start(folder, "serve", "my evals", "--port", 0)) {
      Api service = second.awaitReady();
      assertThat(service.row("my-evals", "a").json().at("/metadata/expected_behavior").asText())
          .isEqualTo("two");
      service.run("my-evals");
      assertThat(service.metric("evalsync_judge_results_total")).isEqualTo(2);
    }
  }

  @Test
  void publicAddressNeedsToken() {
    Cli serve = Cli.run(folder, "serve", "--host", "0.0.0.0");
    assertThat(serve.exit()).isEqualTo(2);
    assertThat(serve.err()).contains("EVALSYNC_TOKEN");
  }
}
