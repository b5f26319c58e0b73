package dev.evalsync.app.hosted;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.testkit.hosted.StandIn;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.eclipse.jgit.api.Git;
import org.eclipse.jgit.api.errors.GitAPIException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands' flags, exit codes and streams, with a dataset at each vendor. */
@ParameterizedClass
@ValueSource(strings = {"langsmith", "langfuse"})
class HostedCommandsTest {
  private static final String ROW =
      "{\"id\":\"one\",\"input\":\"Where?\",\"notes\":\"In Ontario\"}\n";

  private final String vendor;
  private final String research;
  private final StandIn service;
  @TempDir Path folder;

  HostedCommandsTest(String vendor) {
    this.vendor = vendor;
    this.research = vendor + ":research";
    this.service = StandIn.of(vendor);
  }

  @AfterEach
  void stop() {
    service.close();
  }

  private Cli run(Object... args) {
    return Cli.run(folder, service.variables(), args);
  }

  private Cli succeed(Object... args) {
    Cli cli = run(args);
    assertThat(cli.exit()).as(cli.out() + cli.err()).isZero();
    return cli;
  }

  @Test
  void checkAndRunTakeAConfiguredNameAndNeverWrite() {
    String id = service.add("research", "Where?", "In Ontario", "{}");
    TestFiles.write(
        folder.resolve("answers.jsonl"), "{\"id\":\"" + id + "\",\"answer\":\"In Ontario\"}");
    try (LocalServer judge = LocalServer.passingJudge()) {
      TestFiles.write(
          folder.resolve("evalsync.yml"),
          judge.asJudge()
              + "datasets: [{name: mine, %s: {dataset: research, base_url: \"%s/\", write_back: true}}]"
                  .formatted(vendor, service.server.url()));

      Cli check = run("check", "mine", "--format", "json");
      assertThat(check.exit()).isEqualTo(1);
      assertThat(check.json().get("would_skip").asInt()).isEqualTo(1);
      JsonNode report =
          succeed("run", research, "--answers", "answers.jsonl", "--format", "json").json();
      assertThat(report.at("/results/passed").asInt()).isEqualTo(2);
      assertThat(report.get("dataset").asText()).isEqualTo("mine");
    }
    assertThat(service.writes()).isZero();
  }

  @Test
  void aFailedPageExportsNoRows() {
    service.addMany("research", 101);
    service.interference =
        request -> service.page(request) == 2 ? StandIn.error(404, "Gone") : null;

    assertThat(run("export", research)).extracting(Cli::exit, Cli::out).containsExactly(3, "");
  }

  @Test
  void syncSaysWhatItChangedAndWhatItLeft() {
    String id = service.add("research", "Where?", "They have two plants in Ontario", "{}");
    service.add("research", "Why?", "", "{}");
    String rewritten =
        service.add("research", "When?", "In May", "{\"expected_behavior\":\"By hand\"}");

    assertThat(succeed("sync", research, "--dry-run").out())
        .contains(id, "sha256:1f481cf1", "grounding");
    assertThat(service.writes()).isZero();
    assertThat(succeed("sync", research).out())
        .contains("Changed 2 of 3 rows in " + research, "Left diverged: " + rewritten);
    assertThat(succeed("sync", research, "--format", "json").json().get("changed").asInt())
        .isZero();

    succeed("sync", research, "--take-note", rewritten);
    assertThat(service.item(rewritten).at("/metadata/expected_behavior").asText())
        .isEqualTo("In May");
    succeed("check", research);
  }

  @Test
  void aRefusedRowIsAFinding() {
    List<String> ids = service.addMany("research", 2);
    service.once(StandIn::isWrite, () -> StandIn.error(422, "Against the schema"));

    Cli sync = run("sync", research);

    assertThat(sync.exit()).isEqualTo(1);
    assertThat(sync.out())
        .contains("Changed 1 of 2", "Not written: " + ids.get(0), "Against the schema");
  }

  @Test
  void syncTakesANamedField() {
    service.add("research", "Where?", "", "{\"remark\":\"In Ontario\"}");

    assertThat(run("sync", research, "--field", "notes=remrak").exit()).isEqualTo(2);
    assertThat(succeed("sync", research, "--field", "notes=remark").out())
        .contains("1 note copied");
  }

  @Test
  void publishFollowsItsFlags() {
    TestFiles.write(folder.resolve("rows.jsonl"), ROW);

    assertThat(succeed("sync", "rows.jsonl", "--publish", research, "--dry-run").err())
        .contains("Would publish", "1 created");
    assertThat(service.writes()).isZero();
    assertThat(succeed("sync", "rows.jsonl", "--publish", research).out()).contains("1 created");
    assertThat(
            succeed("sync", "rows.jsonl", "--publish", research, "--format", "json")
                .json()
                .at("/published/unchanged")
                .asInt())
        .isOne();

    service.editNote(service.items("research").get(0).get("id").asText(), "Edited there");
    Cli again = run("sync", "rows.jsonl", "--publish", research);
    assertThat(again.exit()).isEqualTo(1);
    assertThat(again.out()).contains("Not published: one", "--overwrite");
    assertThat(succeed("sync", "rows.jsonl", "--publish", research, "--overwrite").out())
        .contains("1 updated");
  }

  @Test
  void publishesAGitDatasetSynced() {
    GitRepo repo = new GitRepo(folder);
    repo.write("rows.jsonl", ROW).push();
    TestFiles.write(
        folder.resolve("evalsync.yml"),
        "datasets: [{name: d, git: {url: \"" + repo.remote() + "\"}}]");

    assertThat(run("sync", "d").err()).contains("not in files here");
    assertThat(succeed("sync", "d", "--publish", research).out()).contains("1 created");
    assertThat(service.items("research").get(0).at("/metadata/expected_behavior").asText())
        .isEqualTo("In Ontario");
  }

  @Test
  void aWrongDestinationChangesNoFile() {
    TestFiles.write(folder.resolve("rows.jsonl"), ROW);

    assertThat(run("sync", "rows.jsonl", "--publish", "elsewhere:x").exit()).isEqualTo(2);
    assertThat(run("sync", research, "--publish", research).err()).contains("to itself");
    assertThat(TestFiles.read(folder.resolve("rows.jsonl"))).isEqualTo(ROW);
  }

  private static String rows(String prefix, int count) {
    return IntStream.range(0, count)
        .mapToObj(n -> ROW.replace("one", prefix + n).replace("Where", prefix))
        .collect(Collectors.joining());
  }

  @Test
  void twoFoldersOfOneNameKeepEachOthersRows() {
    TestFiles.write(folder.resolve("billing/evals/rows.jsonl"), rows("b", 2) + ROW);
    TestFiles.write(folder.resolve("search/evals/rows.jsonl"), rows("s", 2));
    succeed("sync", "billing/evals", "--publish", research);
    succeed("sync", "search/evals", "--publish", research, "--allow-removals");
    assertThat(service.items("research")).hasSize(5);

    TestFiles.write(folder.resolve("search/evals/more.jsonl"), ROW.replace("Ontario", "Quebec"));
    Cli clash = run("sync", "search/evals", "--publish", research, "--overwrite");

    assertThat(clash.exit()).isOne();
    assertThat(clash.out()).contains("Not published: one", "billing/evals", "--take-over");
    assertThat(service.items("research").toString()).doesNotContain("Quebec");
    assertThat(succeed("sync", "search/evals", "--publish", research, "--take-over").out())
        .contains("1 updated");
  }

  @ParameterizedTest
  @CsvSource({"evals/evals.jsonl, 5", "evals/evals.jsonl, 1", "evals, 4"})
  void removingManyRowsOrAnotherFilesNeedsAFlag(String path, int others) throws IOException {
    TestFiles.write(folder.resolve("evals/evals.jsonl"), ROW);
    TestFiles.write(folder.resolve("evals/more.jsonl"), rows("m", others));
    succeed("sync", "evals", "--publish", research);
    Files.delete(folder.resolve("evals/more.jsonl"));

    Cli refused = run("sync", path, "--publish", research);

    assertThat(refused.exit()).isOne();
    assertThat(refused.out()).contains("Not removed: " + others + " row", "--allow-removals");
    assertThat(service.items("research")).hasSize(others + 1);
    succeed("sync", path, "--publish", research, "--allow-removals");
    assertThat(service.items("research")).hasSize(1);
  }

  @Test
  void anotherCheckoutUpdatesTheRowsOfItsRepository() throws GitAPIException {
    GitRepo repo = new GitRepo(folder);
    repo.write("evals/rows.jsonl", ROW + rows("a", 1)).push();
    for (String checkout : List.of("one", "two")) {
      Git.cloneRepository()
          .setURI(repo.remote().toString())
          .setBranch("main")
          .setDirectory(folder.resolve(checkout).toFile())
          .call()
          .close();
    }
    succeed("sync", "one/evals", "--publish", research);
    TestFiles.write(folder.resolve("two/evals/rows.jsonl"), ROW.replace("Ontario", "Quebec"));

    assertThat(succeed("sync", "two/evals", "--publish", research).out())
        .contains("1 updated, 1 removed");
  }
}
