package dev.evalsync.app.runs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.app.testing.Cli;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DatasetGraderIT {
  @Test
  void serviceGoesByTheDatasetsGraderAsTheCommandsDo(@TempDir Path folder) {
    TestFiles.write(
        folder.resolve("rows.jsonl"),
        """
        {"id":"a","input":"q","expected":"Paris"}
        {"id":"b","input":"q","failure_mode":"grounding"}
        {"id":"c","input":"q","grader":"llm_judge"}
        """);
    try (TestService service =
        TestService.start(
            folder, "datasets: [{name: d, files: rows.jsonl, grader: exact_match}]")) {
      service.awaitRows("d", 3);

      assertThat(service.get("/api/v1/datasets/d/examples").json().get("examples"))
          .containsExactlyElementsOf(
              Cli.run(folder, "export", "d").out().lines().map(Api::json).toList());
      assertThat(service.dataset("d").get("states"))
          .isEqualTo(Cli.run(folder, "check", "d", "--format", "json").json().get("states"));
      assertThat(service.dataset("d").get("weak_criteria").asInt()).isEqualTo(1);
    }
  }
}
