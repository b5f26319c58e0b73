package dev.evalsync.judge.graders;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.judge.TestRun;
import dev.evalsync.judge.models.CallPolicy;
import dev.evalsync.judge.models.ExtraHeaders;
import dev.evalsync.judge.models.ModelSettings;
import dev.evalsync.judge.models.Provider;
import dev.evalsync.judge.targets.Reply;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.testkit.TestFiles;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SqliteVerdictCacheTest {
  private static final Grade.Scored VERDICT = new Grade.Scored(0.65, "Größe\r\n\"ok\" 東");

  @TempDir Path folder;
  private final List<String> warnings = new ArrayList<>();

  private SqliteVerdictCache open(long maxBytes) {
    return new SqliteVerdictCache(folder.resolve("cache"), "rows", maxBytes, warnings::add);
  }

  private static String key(int n) {
    return Hashes.sha256("key " + n);
  }

  @Test
  void severalWritersShareOneFile() {
    IntStream.range(0, 4)
        .mapToObj(
            writer ->
                CompletableFuture.runAsync(
                    () -> {
                      try (VerdictCache cache = open(1 << 20)) {
                        IntStream.range(0, 50)
                            .forEach(n -> cache.put(key(50 * writer + n), VERDICT));
                      }
                    },
                    job -> new Thread(job).start()))
        .toList()
        .forEach(CompletableFuture::join);

    try (VerdictCache later = open(1 << 20)) {
      assertThat(IntStream.range(0, 200).mapToObj(n -> later.get(key(n))))
          .containsOnly(Optional.of(VERDICT));
    }
    assertThat(warnings).isEmpty();
  }

  @Test
  void tornLineOfATextCacheCostsOnlyItself() {
    String verdict = Json.write(Json.object().put("reason", VERDICT.reason()).put("score", 0.65));
    TestFiles.write(
        folder.resolve("cache/rows.verdicts-v1"),
        String.join(
            "\n",
            "",
            key(1) + verdict,
            key(2) + verdict,
            key(3) + "{\"reason\":\"x\",\"score\":0.",
            "short",
            key(4) + verdict));

    try (VerdictCache later = open(1 << 20)) {
      assertThat(
              IntStream.rangeClosed(1, 5)
                  .filter(n -> later.get(key(n)).equals(Optional.of(VERDICT))))
          .containsExactly(1, 2, 4);
      assertThat(later.get(key(3))).isEmpty();
    }
    assertThat(warnings).isEmpty();
  }

  /** Version 1.0.0 wrote the sample, for a judge at this address. The budget forbids any call. */
  @Test
  void cacheOfTheFirstReleaseStillServes() throws IOException {
    try (InputStream sample = getClass().getResourceAsStream("/cache-1.0.0/rows.verdicts-v1")) {
      Files.copy(
          sample, Files.createDirectory(folder.resolve("cache")).resolve("rows.verdicts-v1"));
    }
    TestRun run =
        TestRun.judgedBy(
            new ModelSettings(
                Provider.OPENAI,
                URI.create("http://127.0.0.1:34053/v1"),
                "m",
                Optional.empty(),
                ExtraHeaders.NONE,
                Json.object(),
                CallPolicy.DEFAULT,
                Optional.empty()),
            1);
    run.target = asking -> Optional.of(Reply.of(asking.id().equals("r0") ? "Paris" : "Lyon"));
    List<Example> rows =
        TestRun.rows(2).stream()
            .map(row -> row.withMetadata(Example.FAILURE_MODE, "grounding"))
            .toList();
    run.spending = new Spending(new Budget(0, 0), Spending.Meter.NONE);

    try (VerdictCache cache = open(1 << 20)) {
      run.cache = cache;
      assertThat(run.score(rows))
          .extracting(result -> result.score() + " " + result.reason())
          .containsExactly("0.9 Größe \"ok\"\n東", "0.0 wrong city");
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 4_096})
  void damagedFileIsReplaced(int intactBytes) throws IOException {
    try (VerdictCache cache = open(1 << 20)) {
      cache.put(key(1), VERDICT);
    }
    Path file = folder.resolve("cache/rows.verdicts.db");
    byte[] bytes = Files.readAllBytes(file);
    Arrays.fill(bytes, intactBytes, bytes.length, (byte) 'x');
    Files.write(file, bytes);

    try (VerdictCache cache = open(1 << 20)) {
      assertThat(cache.get(key(1))).isEmpty();
      cache.put(key(1), VERDICT);
      assertThat(cache.get(key(1))).contains(VERDICT);
    }
    assertThat(warnings).singleElement().asString().contains("damaged");
  }

  @Test
  void localJudgeNeverOpensIt() {
    TestRun run = new TestRun();
    try (VerdictCache cache = open(1 << 20)) {
      run.cache = cache;
      run.result();
    }

    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void dropsTheOldestWhenFull() throws IOException {
    try (SqliteVerdictCache cache = open(200_000)) {
      IntStream.range(0, 3_000).forEach(n -> cache.put(key(n), VERDICT));

      assertThat(cache.get(key(0))).isEmpty();
      assertThat(cache.get(key(2_990))).contains(VERDICT);
    }
    assertThat(Files.size(folder.resolve("cache/rows.verdicts.db"))).isLessThanOrEqualTo(200_000);
  }

  @Test
  void fileThatCannotBeUsedWarnsOnce() throws IOException {
    Files.writeString(folder.resolve("cache"), "in the way");
    try (SqliteVerdictCache cache = open(4_000)) {
      cache.put(key(1), VERDICT);

      assertThat(cache.get(key(1))).isEmpty();
    }
    assertThat(warnings).singleElement().asString().contains("not cached");
  }
}
