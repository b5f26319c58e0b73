package dev.evalsync.app.runs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.testkit.TestFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The folder {@code saved-runs} holds a finished and an interrupted run as version 1.0 wrote them,
 * and {@code saved-runs-v2} as 1.1 did. Every later version must read them: add newer ones beside
 * them, and never change these.
 */
class SavedRunsTest {

  private static final String FINISHED = "20261220-053605-2609f6b5";
  private static final String INTERRUPTED = "20261220-053606-a24017ef";

  @TempDir Path folder;

  @BeforeEach
  void copyVersionOne() throws IOException {
    copy("saved-runs");
  }

  private void copy(String name) throws IOException {
    Path sample = TestFiles.ROOT.resolve("app/src/test/resources").resolve(name);
    try (Stream<Path> files = Files.walk(sample)) {
      files
          .filter(Files::isRegularFile)
          .forEach(
              file ->
                  TestFiles.write(folder.resolve(sample.relativize(file)), TestFiles.read(file)));
    }
    TestFiles.write(folder.resolve("agent.sh"), "cat >> asked; echo Lima\n");
  }

  @Test
  void resumesWithoutAskingAgainAndComparesWithTheFinishedRun() {
    Cli resumed = resume("latest");
    Cli compared = cli("compare", FINISHED, INTERRUPTED);

    assertThat(resumed.exit()).as(resumed.err()).isZero();
    assertThat(resumed.json().get("run").asText()).isEqualTo(INTERRUPTED);
    assertThat(resumed.json().findValuesAsText("answer"))
        .containsExactly("It is Paris.", "It is Madrid.", "Lima");
    assertThat(TestFiles.read(folder.resolve("asked")).strip()).isEqualTo("Capital of Peru?");
    assertThat(compared.json().get("rows").asInt()).isEqualTo(3);
    assertThat(compared.json().get("fixed")).extracting(JsonNode::asText).containsExactly("spain");
  }

  @Test
  void runsOfVersionTwoKeepTheirEvidence() throws IOException {
    copy("saved-runs-v2");

    JsonNode resumed = resume("20261224-195259-7352aa49").json();
    JsonNode finished = cli("report", "20261224-195257-0165440f").json();

    assertThat(TestFiles.read(folder.resolve("asked")).strip()).isEqualTo("Capital of Peru?");
    assertThat(resumed.findValuesAsText("outcome")).containsExactly("passed", "passed", "passed");
    assertThat(finished.findValuesAsText("outcome")).containsExactly("passed", "failed", "passed");
    assertThat(List.of(resumed, finished))
        .allSatisfy(
            report -> {
              assertThat(report.at("/examples/0/results/0/context/0").asText())
                  .isEqualTo("It is Paris.");
              assertThat(report.at("/examples/0/results/0/checks/0/passed").asBoolean()).isTrue();
            });
  }

  @Test
  void printsTheFinishedRunAgain() {
    Cli again = resume(FINISHED);

    assertThat(again.exit()).as(again.err()).isZero();
    assertThat(again.json().findValuesAsText("outcome"))
        .containsExactly("passed", "failed", "passed");
    assertThat(folder.resolve("asked")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource({
    "plan.json, \"format\":3, Upgrade",
    "report.json, \"format\":2, Upgrade",
    "plan.json, \"format\":, is damaged",
    "report.json, \"format\":, not one whole JSON document"
  })
  void refusesLaterFormatOrDamage(String name, String stamp, String message) {
    Path file = folder.resolve("store/runs").resolve(FINISHED).resolve(name);
    TestFiles.write(file, TestFiles.read(file).replace("\"format\":1", stamp));

    assertThat(
            List.of(
                resume(FINISHED),
                cli("compare", FINISHED, FINISHED),
                cli("run", "rows.jsonl", "--baseline", FINISHED)))
        .allSatisfy(
            refused -> {
              assertThat(refused.exit()).as(refused.err()).isEqualTo(2);
              assertThat(refused.err()).contains(FINISHED, message);
              assertThat(refused.out()).isEmpty();
            });
  }

  private Cli resume(String run) {
    return cli("run", "rows.jsonl", "--resume", run);
  }

  private Cli cli(String... args) {
    return new Project(folder)
        .cli(
            Stream.concat(Stream.of(args), Stream.of("--data-dir", "store", "--format", "json"))
                .toArray());
  }

  @Test
  void pruningKeepsTheNewestFinishedRun() {
    assertThat(cli("runs", "--prune", "soon").exit()).isEqualTo(2);
    assertThat(cli("runs", "--prune", "99999d").out()).contains(FINISHED, INTERRUPTED);

    Cli pruned = cli("runs", "--prune", "0h");

    assertThat(pruned.out()).contains(FINISHED).doesNotContain(INTERRUPTED);
    assertThat(folder.resolve("store/runs/" + INTERRUPTED)).doesNotExist();
  }
}
