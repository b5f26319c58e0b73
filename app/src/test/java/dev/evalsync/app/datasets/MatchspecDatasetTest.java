package dev.evalsync.app.datasets;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.app.testing.Cli;
import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetTitle;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The keys that stand above a matchspec dataset's examples. */
class MatchspecDatasetTest {
  private static final String ROWS = "examples:\n  - {id: a, input: Open?, expected: 'Yes'}\n";

  @TempDir Path folder;

  @Test
  void exportKeepsTheNameAndTheDescription() {
    TestFiles.write(
        folder.resolve("qa.yml"),
        "version: 1\nname: Shop questions\n"
            + ROWS
            + "description: |\n  Hours: and more.\n  Two lines.\n");

    TestFiles.write(
        folder.resolve("again.yml"),
        Cli.run(folder, Map.of(), "export", "qa.yml", "--to", "yaml").out());

    assertThat(Dataset.load(folder.resolve("again.yml")).remarks().title())
        .isEqualTo(new DatasetTitle("Shop questions", "Hours: and more.\nTwo lines.\n"));
  }

  @Test
  void folderOfSeveralDatasetsTakesTheNameOfNone() {
    TestFiles.write(folder.resolve("all/a.yml"), "version: 1\nname: A\n" + ROWS);
    TestFiles.write(folder.resolve("all/b.jsonl"), "{\"input\": \"Closed?\"}\n");

    assertThat(Cli.run(folder, Map.of(), "export", "all", "--to", "yaml").out())
        .contains("name: all\n");
  }

  @Test
  void unknownVersionIsRefused() {
    TestFiles.write(folder.resolve("qa.yml"), "name: A\nversion: 2\n" + ROWS);

    Cli result = Cli.run(folder, Map.of(), "check", "qa.yml");

    assertThat(result.exit()).isEqualTo(2);
    assertThat(result.out() + result.err()).contains("qa.yml:2", "only version 1 is known");
  }
}
