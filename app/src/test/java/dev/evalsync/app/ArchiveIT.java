package dev.evalsync.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.app.testing.Api;
import dev.evalsync.app.testing.TestFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ArchiveIT {
  @Test
  void unpackedArchiveRunsThroughSymlinkFromPathWithSpace(@TempDir Path temp) throws Exception {
    Path archive;
    try (Stream<Path> built = Files.list(TestFiles.ROOT.resolve("app/target"))) {
      archive = built.filter(file -> file.toString().endsWith(".tar.gz")).findFirst().orElse(null);
    }
    Assumptions.assumeTrue(
        archive != null || System.getProperty("quick") == null, "-Dquick makes no archive");
    Path folder = Files.createDirectory(temp.resolve("my tools"));
    run(folder, "tar", "xzf", archive.toString(), "--strip-components=1");
    Path link = Files.createSymbolicLink(temp.resolve("evalsync"), folder.resolve("bin/evalsync"));

    assertThat(
            Api.json(
                    run(
                        folder.resolve("sample"),
                        link.toString(),
                        "run",
                        "research",
                        "--format",
                        "json"))
                .at("/results/passed")
                .asInt())
        .isEqualTo(85);
    assertThat(folder.resolve("bin/evalsync.cmd")).exists();
  }

  private static String run(Path folder, String... command) throws Exception {
    Process process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    String out = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(out).isZero();
    return out;
  }
}
