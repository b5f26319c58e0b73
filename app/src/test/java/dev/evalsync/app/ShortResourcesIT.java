package dev.evalsync.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.evalsync.schemas.Texts;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.Launched;
import dev.evalsync.testkit.TestFiles;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The packaged program with too little memory or time. */
class ShortResourcesIT {
  private static final Map<String, String> SMALL_HEAP =
      Map.of("EVALSYNC_JAVA_OPTS", "-Xms16m -Xmx32m");

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"rows.jsonl", "rows.csv"})
  void syncHoldsNoFileInMemory(String name) {
    String rows =
        name.endsWith("csv")
            ? "id,input,notes\n" + TestFiles.notedRows(40_000).replaceAll("\"\\w+\":|[{}]", "")
            : TestFiles.notedRows(40_000);
    Path file = TestFiles.write(folder.resolve(name), rows);

    try (Launched sync = Launched.start(folder, SMALL_HEAP, "sync", name)) {
      assertThat(sync.awaitExit()).as(sync.err()).isZero();
    }

    assertThat(TestFiles.read(file).lines().filter(line -> line.contains("sha256:")))
        .hasSize(40_000);
  }

  @Test
  void runningOutOfMemoryIsExplained() {
    TestFiles.write(folder.resolve("rows.jsonl"), TestFiles.notedRows(60_000));

    try (Launched export = Launched.start(folder, SMALL_HEAP, "export", "rows.jsonl")) {
      assertThat(export.awaitExit()).isEqualTo(3);
      assertThat(export.err()).contains("ran out of memory", "-Xmx").doesNotContain("\tat ");
    }
  }

  @Test
  void anInterruptedSyncSaysWhatItChangedAndLeavesNothing() throws IOException {
    Path temp = Files.createDirectory(folder.resolve("tmp"));
    IntStream.range(1_000, 2_500)
        .forEach(
            n ->
                TestFiles.write(
                    folder.resolve("evals/" + n + ".jsonl"),
                    TestFiles.notedRows(1).replace("r0", "r" + n)));
    Path first = folder.resolve("evals/1000.jsonl");

    try (Launched sync =
        Launched.start(
            folder, Map.of("EVALSYNC_JAVA_OPTS", "-Djava.io.tmpdir=" + temp), "sync", "evals")) {
      await()
          .atMost(Api.PATIENCE)
          .pollInterval(Duration.ofMillis(1))
          .until(() -> TestFiles.read(first).contains("note_hash"));
      sync.stop();

      long changed =
          Stream.of(folder.resolve("evals").toFile().listFiles())
              .map(File::toPath)
              .filter(file -> TestFiles.read(file).contains("note_hash"))
              .count();
      assertThat(sync.err() + sync.out()).contains(Texts.count(changed, "file"));
    }
    assertThat(folder.resolve("evals").toFile().list()).hasSize(1_500);
    assertThat(temp).isEmptyDirectory();
  }
}
