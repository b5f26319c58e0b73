package dev.evalsync.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.Launched;
import dev.evalsync.testkit.Programs;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The archive alone, outside the checkout, in a path with a space and through a symlink. */
class ArchiveIT {
  private static Path home;
  private static Path launcher;

  @TempDir Path folder;

  @BeforeAll
  static void unpack(@TempDir Path temp) throws Exception {
    Assumptions.assumeTrue(System.getProperty("quick") == null, "-Dquick makes no archive");
    Path archive =
        TestFiles.ROOT.resolve(
            "app/target/evalsync-" + System.getProperty("evalsync.version") + ".tar.gz");
    home = Programs.unpack(archive, temp.resolve("my tools"));
    launcher = Files.createSymbolicLink(temp.resolve("evalsync"), home.resolve("bin/evalsync"));
  }

  @Test
  void holdsTheWindowsLauncherAndTheLicence() {
    assertThat(List.of("bin/evalsync.cmd", "LICENSE", "README.md"))
        .allSatisfy(name -> assertThat(home.resolve(name)).isNotEmptyFile());
  }

  @Test
  void demoShowsTheReferenceCase() {
    assertThat(run(folder, 0, "demo", "--once"))
        .contains(
            "31 of 49 rows would be skipped",
            "0 of 49 rows are skipped",
            "quillon-founded",
            "was stale",
            "1 of 49 rows judged again")
        .containsPattern("halvern-headcount +passed 2 of 2");
  }

  @Test
  void checksAndRunsItsSample() {
    Path sample = home.resolve("sample");

    JsonNode checked = Api.json(run(sample, 1, "check", "research", "--format", "json"));
    JsonNode ran = Api.json(run(sample, 0, "run", "research", "--format", "json"));

    assertThat(checked.get("would_skip").asInt()).isEqualTo(31);
    assertThat(ran.at("/results/passed").asInt()).isEqualTo(85);
  }

  @Test
  void buildsAndServesMarkdownExamples() {
    TestFiles.write(
        folder.resolve("evals/plants.md"),
        "---\ninput: Where does Acme build?\nnotes: In Ontario\n---\n");

    run(folder, 0, "build", "evals");
    assertThat(TestFiles.read(folder.resolve("_site/dataset.json"))).contains("In Ontario");

    try (Launched serve = Launched.with(launcher, folder, "serve", "evals", "--port", 0)) {
      Api service = serve.awaitReady();
      service.awaitRows("evals", 1);
      assertThat(service.get("/datasets/evals").body()).contains("Where does Acme build?");
    }
  }

  private static String run(Path in, int exit, Object... args) {
    try (Launched command = Launched.with(launcher, in, args)) {
      assertThat(command.awaitExit()).as(command.err()).isEqualTo(exit);
      return command.out();
    }
  }
}
