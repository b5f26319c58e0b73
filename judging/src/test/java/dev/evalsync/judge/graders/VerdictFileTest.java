package dev.evalsync.judge.graders;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.schemas.json.Hashes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class VerdictFileTest {
  private static final Grade.Scored VERDICT = new Grade.Scored(0.65, "Größe\r\n\"ok\" 東");

  @TempDir Path folder;
  private final List<String> warnings = new ArrayList<>();

  private VerdictFile open(long maxBytes) {
    return new VerdictFile(folder.resolve("cache/verdicts"), maxBytes, warnings::add);
  }

  private static String key(int n) {
    return Hashes.sha256("key " + n);
  }

  @Test
  void tornLineCostsOnlyItself() throws IOException {
    try (VerdictFile one = open(1 << 20);
        VerdictFile other = open(1 << 20)) {
      one.put(key(1), VERDICT);
      other.put(key(2), VERDICT);
      Files.writeString(
          folder.resolve("cache/verdicts"),
          "\n" + key(3) + "{\"reason\":\"x\",\"score\":0.",
          StandardOpenOption.APPEND);
      one.put(key(4), VERDICT);
      assertThat(one.get(key(4))).contains(VERDICT);
    }

    try (VerdictFile later = open(1 << 20)) {
      assertThat(
              IntStream.rangeClosed(1, 5)
                  .filter(n -> later.get(key(n)).equals(Optional.of(VERDICT))))
          .containsExactly(1, 2, 4);
      assertThat(later.get(key(3))).isEmpty();
    }
    assertThat(warnings).isEmpty();
  }

  @Test
  void dropsTheOldestWhenFull() throws IOException {
    try (VerdictFile cache = open(4_000)) {
      IntStream.range(0, 200).forEach(n -> cache.put(key(n), VERDICT));

      assertThat(cache.get(key(0))).isEmpty();
      assertThat(cache.get(key(190))).contains(VERDICT);
    }
    assertThat(Files.size(folder.resolve("cache/verdicts"))).isLessThanOrEqualTo(4_000);
  }

  @Test
  void fileThatCannotBeUsedWarnsOnce() throws IOException {
    Files.writeString(folder.resolve("cache"), "in the way");
    try (VerdictFile cache = open(4_000)) {
      cache.put(key(1), VERDICT);

      assertThat(cache.get(key(1))).isEmpty();
    }
    assertThat(warnings).singleElement().asString().contains("not cached");
  }
}
