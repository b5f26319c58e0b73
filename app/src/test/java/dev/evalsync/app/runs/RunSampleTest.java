package dev.evalsync.app.runs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.app.testing.Cli;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RunSampleTest {
  @TempDir Path folder;

  @Test
  void localJudgeScoresEveryRowAndFindsTheWrongAnswers() {
    Cli run =
        Cli.run(
            folder,
            "run",
            TestFiles.SAMPLE,
            "--answers",
            TestFiles.SAMPLE_ANSWERS,
            "--format",
            "json");

    assertThat(run.json().get("results"))
        .isEqualTo(Api.json("{\"passed\":85,\"failed\":13,\"skipped\":0,\"errored\":0}"));
    List<String> failing = new ArrayList<>();
    run.json()
        .get("examples")
        .forEach(
            row -> {
              assertThat(row.get("results").findValuesAsText("judge"))
                  .containsExactly("local", "local");
              if (row.get("results").findValuesAsText("outcome").contains("failed")) {
                failing.add(row.get("id").asText());
              }
            });
    assertThat(failing)
        .containsExactly(
            "arbelo-parent",
            "cobaltine-growth",
            "corvane-margin",
            "gantrel-hq",
            "halvern-headcount",
            "quillon-founded",
            "zenthe-share-price");
  }

  @Test
  void emptyDatasetFailsTheGateAndSplitColumnSelects() {
    Cli empty = Cli.run(folder, "run", TestFiles.write(folder.resolve("none.jsonl"), ""));
    assertThat(empty.exit()).isEqualTo(1);
    assertThat(empty.out()).contains("no rows");
    Path rows = TestFiles.write(folder.resolve("rows.csv"), "question,split\na,dev\nb,test\n");
    assertThat(
            Cli.run(folder, "run", rows, "--split", "dev", "--format", "json")
                .json()
                .get("rows")
                .asInt())
        .isEqualTo(1);
  }

  @Test
  void withoutTheSyncRowsAreSkippedAndNoNoteReachesTheModel() {
    List<String> unmirrored =
        TestFiles.read(TestFiles.SAMPLE)
            .lines()
            .map(Api::json)
            .filter(row -> !row.get("metadata").has("expected_behavior"))
            .map(row -> row.at("/outputs/notes").asText())
            .filter(note -> !note.isEmpty())
            .toList();
    try (LocalServer model = LocalServer.passingJudge()) {
      TestFiles.write(folder.resolve("evalsync.yml"), model.asJudge() + model.asTarget());

      Cli run = Cli.run(folder, "run", TestFiles.SAMPLE, "--no-sync", "--format", "json");

      assertThat(run.exit()).isEqualTo(1);
      assertThat(run.json().get("verdict").asText()).isEqualTo("fail");
      assertThat(run.json().at("/results/skipped").asInt()).isEqualTo(31 * 2);
      assertThat(model.bodies()).hasSize(18 * 2 * 2);
      assertThat(unmirrored)
          .hasSize(17)
          .allSatisfy(note -> assertThat(model.bodies()).noneMatch(body -> body.contains(note)));

      assertThat(Cli.run(folder, "run", TestFiles.SAMPLE).exit()).isZero();
      assertThat(unmirrored)
          .allSatisfy(note -> assertThat(model.bodies()).anyMatch(body -> body.contains(note)));
    }
  }
}
