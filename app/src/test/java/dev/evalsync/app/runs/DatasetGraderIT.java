package dev.evalsync.app.runs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.List;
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

  @Test
  void serviceRunsChecksAndReportsFindingsAsTheCommandDoes(@TempDir Path folder) {
    Path hours = TestFiles.write(folder.resolve("hours.txt"), "Open?");
    TestFiles.write(
        folder.resolve("rows.yml"),
        """
        - {id: a, vars: {q: 'file://hours.txt'}, gold_city: Porto, assert: [{type: icontains, value: NINE}]}
        - {id: b, vars: {q: Q}, assert: [{type: javascript, value: 'true'}]}
        """);
    try (LocalServer target = LocalServer.passingJudge();
        TestService service =
            TestService.start(
                folder,
                target.asTarget()
                    + """
                    repetitions: 1
                    datasets: [{name: d, files: rows.yml, checks: [{type: max_latency, value: 5m}]}]
                    """)) {
      service.awaitRuns("d", 1);
      target.answerWith(request -> LocalServer.completion("From nine"));
      JsonNode served = service.run("d");
      JsonNode local = Cli.run(folder, "run", "d", "--format", "json").json();

      for (JsonNode report : List.of(served, local)) {
        assertThat(
                report
                    .path("examples")
                    .valueStream()
                    .map(
                        row ->
                            row.at("/results/0/outcome").asText()
                                + row.at("/results/0/checks").size()))
            .containsExactly("passed2", "skipped2");
        assertThat(report.path("warnings").toString()).contains("gold_city", "javascript");
      }
      assertThat(served.findValuesAsText("fingerprint"))
          .hasSize(2)
          .isEqualTo(local.findValuesAsText("fingerprint"));
      assertThat(service.dataset("d").path("problems").toString()).contains("gold_city");
      assertThat(service.get("/datasets/d/row?id=a").body())
          .contains("From nine")
          .doesNotContain("earlier revision");

      TestFiles.write(hours, "Open on Sundays?");
      Api.eventually(() -> assertThat(service.row("d", "a").body()).contains("Sundays"));
    }
  }
}
