package dev.evalsync.app.runs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.app.testing.Cli;
import dev.evalsync.testkit.LocalServer;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CompareTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"2, inconclusive, 0", "8, worse, 1"})
  void callsDropRealOnlyWhenTheNumbersDo(int broken, String verdict, int exit) throws IOException {
    Project project = new Project(folder).rows(40).answers(40, i -> "Paris");
    String before = project.run().json().get("run").asText();

    Cli after = project.answers(40, i -> i < broken ? "Lyon" : "Paris").run("--baseline", before);
    // As PowerShell saves it.
    Files.writeString(
        folder.resolve("after.json"), "\uFEFF" + after.out(), StandardCharsets.UTF_16LE);
    Cli compared = project.cli("compare", before, "after.json", "--format", "json");

    assertThat(List.of(after.exit(), compared.exit())).containsOnly(exit);
    assertThat(compared.json()).isEqualTo(after.json().get("baseline"));
    assertThat(compared.json().fieldNames())
        .toIterable()
        .contains("rows", "delta_ci", "p_value", "fixed")
        .doesNotContain("pvalue");
    assertThat(compared.json().get("verdict").asText()).isEqualTo(verdict);
    assertThat(compared.json().get("delta").asDouble()).isEqualTo(-broken / 40.0);
    assertThat(compared.json().get("regressed")).hasSize(broken);
  }

  @Test
  void listsWhatItLeavesOutAndWarnsOfAnotherJudge() {
    Project project = new Project(folder).rows(3).answers(4, i -> "Paris");
    String before = project.run().json().get("run").asText();
    try (LocalServer judge = LocalServer.passingJudge()) {
      project
          .config(judge.asJudge())
          .write(
              "rows.jsonl",
              "{'id':'r0','input':'q0','expected':'Paris','tags':['new']}",
              "{'id':'r1','input':'q1','expected':'Lyon'}",
              "{'id':'r3','input':'q3','expected':'Paris'}")
          .run();
    }

    Cli compared = project.cli("compare", before, "latest");

    assertThat(compared.out())
        .contains(
            "1 unchanged row", "too few", "changed (1): r1", "added (1): r3", "removed (1): r2");
    assertThat(compared.err()).contains("The judges differ (local, then openai:m)");
  }

  @ParameterizedTest
  @CsvSource({"bad.json, is not a run's report", "../nonesuch, There is no file or saved run"})
  void namesWhatIsNoRun(String name, String message) {
    Cli compared = new Project(folder).write("bad.json", "{}").cli("compare", name, name);
    assertThat(compared.exit()).isEqualTo(2);
    assertThat(compared.err()).contains(message);
  }
}
