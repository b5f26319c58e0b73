package dev.evalsync.app.released;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The records of what each release promised, in a folder for each version. They are never edited.
 */
final class Released {
  private static final Path RECORDS = TestFiles.ROOT.resolve("app/src/test/resources/released");

  /** Gets today's surface on every build. To record a release, copy it to {@link #RECORDS}. */
  private static final Path TODAY = TestFiles.ROOT.resolve("app/target/surface");

  private Released() {}

  /** The file of this name from every release. */
  static List<Path> files(String name) {
    List<Path> files =
        Stream.of(RECORDS.toFile().list())
            .sorted()
            .map(v -> RECORDS.resolve(v + "/" + name))
            .toList();
    assertThat(files).isNotEmpty();
    return files;
  }

  /** Fails unless every line that a release recorded under this name still holds. */
  static void assertKept(String name, Stream<String> today) {
    Set<String> lines = today.collect(Collectors.toCollection(TreeSet::new));
    TestFiles.write(TODAY.resolve(name), String.join("\n", lines) + "\n");
    for (Path file : files(name)) {
      List<String> promised = TestFiles.read(file).lines().toList();
      assertThat(promised).isNotEmpty();
      assertThat(promised.stream().filter(line -> !lines.contains(line)))
          .as("Lost or changed since %s. Put these back; adding is fine", RECORDS.relativize(file))
          .isEmpty();
    }
  }
}
