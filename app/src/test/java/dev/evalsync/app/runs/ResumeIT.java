package dev.evalsync.app.runs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.Launched;
import dev.evalsync.testkit.LocalServer;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ResumeIT {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void stoppedProcessGoesOnWithoutPayingAgain(boolean killed) {
    CompletableFuture<Boolean> released = new CompletableFuture<>();
    try (LocalServer server = LocalServer.passingJudge()) {
      server.answerWith(
          request -> {
            if (server.requests().size() == 6) {
              released.join();
            }
            return LocalServer.completion(Project.PASS);
          });
      Project project = new Project(folder).rows(4).config(server.asJudge() + server.asTarget());
      try (Launched run =
          Launched.start(folder, "run", "rows.jsonl", "--concurrency", 1, "--no-cache")) {
        Api.eventually(() -> assertThat(server.requests()).hasSize(6));
        assertThat(project.run("--resume", "latest").err()).contains("still going on");
        if (killed) {
          run.kill();
        } else {
          assertThat(run.stop()).isEqualTo(128 + 15);
          assertThat(run.err()).contains("Interrupted", "--resume").doesNotContain("Exception");
        }
        assertThat(run.out()).isEmpty();
      } finally {
        released.complete(true);
      }

      assertThat(
              project.run("--resume", "latest", "--no-cache").json().at("/results/passed").asInt())
          .isEqualTo(8);
      assertThat(server.requests()).hasSize(16 + 1);
    }
  }
}
