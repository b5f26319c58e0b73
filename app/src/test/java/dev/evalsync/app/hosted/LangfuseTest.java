package dev.evalsync.app.hosted;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.app.testing.Cli;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.testkit.hosted.LangfuseStandIn;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LangfuseTest {
  private final LangfuseStandIn fuse = new LangfuseStandIn();
  @TempDir Path folder;

  @AfterEach
  void stop() {
    fuse.close();
  }

  @Test
  void leavesMetadataThatIsNoObject() {
    List<String> ids = fuse.addMany("research", 2);
    fuse.item(ids.get(0))
        .put("metadata", "from the March batch")
        .putObject("expectedOutput")
        .put("notes", "N");
    fuse.item(ids.get(1)).putNull("metadata").putObject("expectedOutput").put("notes", "M");

    Cli sync = Cli.run(folder, fuse.variables(), "sync", "langfuse:research");

    assertThat(sync.exit()).isEqualTo(1);
    assertThat(sync.out())
        .contains("Changed 1 of 2", "Not written: " + ids.get(0), "not an object");
    assertThat(fuse.item(ids.get(0)).get("metadata").asText()).isEqualTo("from the March batch");
    assertThat(fuse.item(ids.get(1)).at("/metadata/expected_behavior").asText()).isEqualTo("M");
  }

  @Test
  void aListingShortOfTheTotalIsRefused() {
    fuse.addMany("research", 101);
    fuse.interference =
        request ->
            fuse.page(request) == 2
                ? new LocalServer.Response(
                    200, "{\"data\":[],\"meta\":{\"totalItems\":0,\"totalPages\":0}}")
                : null;

    Cli check = Cli.run(folder, fuse.variables(), "check", "langfuse:research");

    assertThat(check.exit()).isEqualTo(3);
    assertThat(check.err()).contains("ended early");
  }

  @Test
  void publishesAGitDatasetAndKeepsTheNoteFromTheExpectedOutput() {
    GitRepo repo = new GitRepo(folder);
    repo.write(
            "rows.jsonl",
            "{\"id\":\"one\",\"input\":\"Where?\",\"expected\":\"Ontario\",\"notes\":\"Be brief\"}")
        .push();
    TestFiles.write(
        folder.resolve("evalsync.yml"),
        "datasets: [{name: d, git: {url: \"" + repo.remote() + "\"}}]");

    Cli sync = Cli.run(folder, fuse.variables(), "sync", "d", "--publish", "langfuse:research");

    assertThat(sync.out()).as(sync.err()).contains("1 created");
    assertThat(fuse.item("research.one").get("expectedOutput").asText()).isEqualTo("Ontario");
    assertThat(fuse.item("research.one").at("/metadata/expected_behavior").asText())
        .isEqualTo("Be brief");
  }
}
