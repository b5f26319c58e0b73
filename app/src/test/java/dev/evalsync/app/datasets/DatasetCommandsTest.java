package dev.evalsync.app.datasets;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.app.testing.Cli;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DatasetCommandsTest {
  @TempDir Path folder;

  private Path write(String name, String text) {
    return TestFiles.write(folder.resolve(name), text);
  }

  private Cli run(Object... args) {
    return Cli.run(folder, args);
  }

  private List<String> rules(String path) {
    return run("check", path, "--format", "json").json().get("findings").findValuesAsText("rule");
  }

  @Test
  void sampleFailsUntilItIsSynced() {
    String before = TestFiles.read(TestFiles.SAMPLE);
    Path file = write("a.jsonl", before);
    Cli check = run("check", "a.jsonl");
    assertThat(check.exit()).isEqualTo(1);
    assertThat(check.out())
        .startsWith("A judge would skip 31 of 49 rows")
        .contains("a.jsonl:2: ashkel-supplier");
    assertThat(run("check", "a.jsonl", "--format", "json").out())
        .startsWith(
            """
            {"rows":49,"would_skip":31,"states":{"in_sync":18,"missing":17,"stale":0,"pinned":0,"diverged":0,"bare":14,"no_note":0}\
            """);

    assertThat(
            run("sync", "a.jsonl", "--dry-run").out().lines().filter(line -> line.startsWith("+{")))
        .hasSize(31);
    assertThat(file).hasContent(before);
    String exported = run("export", "a.jsonl").out();
    assertThat(run("sync", "a.jsonl", "--format", "json").json().get("changed").asInt())
        .isEqualTo(31);
    assertThat(run("export", "a.jsonl", "--no-sync").out()).isEqualTo(exported);
    assertThat(run("sync", "a.jsonl").out()).startsWith("Nothing to change");
    assertThat(rules("a.jsonl")).containsExactly("note-pointer", "note-bare-verdict");
    assertThat(List.of(run("check", "a.jsonl").exit(), run("check", "a.jsonl", "--strict").exit()))
        .containsExactly(0, 1);
  }

  @Test
  void rewriteSurvivesUntilAPersonSettlesIt() {
    Path file = write("a.yml", "- id: a\n  input: Q\n  notes: Ontario\n");
    run("sync", "a.yml");
    write("a.yml", TestFiles.read(file).replace("notes: Ontario", "notes: Quebec"));
    assertThat(rules("a.yml")).containsExactly("stale");
    run("sync", "a.yml");
    write("a.yml", TestFiles.read(file).replace("behavior: Quebec", "behavior: Names Quebec"));
    assertThat(rules("a.yml")).isEmpty();
    write("a.yml", TestFiles.read(file).replace("notes: Quebec", "notes: Yukon"));
    assertThat(run("sync", "a.yml").out()).contains("Left diverged: a", "--take-note a");
    assertThat(run("sync", "a.yml", "--pin", "b").exit()).isEqualTo(2);
    run("sync", "a.yml", "--pin", "a");
    assertThat(rules("a.yml")).isEmpty();
    assertThat(file).content().contains("behavior: Names Quebec");
    run("sync", "a.yml", "--take-note", "a");
    assertThat(file).content().contains("behavior: Yukon");
  }

  @Test
  void syncGoesByGitHistoryAndCheckSaysWhenThatIsCutShort() {
    GitRepo repo = new GitRepo(folder);
    repo.write(
            "a.csv",
            """
            id,question,notes,expected_behavior
            copied,Where?,Ontario,Ontario
            rewritten,When?,In 1998,Names the year 1998
            """)
        .push();
    repo.edit("a.csv", rows -> rows.replace("Where?,Ontario", "Where?,Quebec")).push();
    repo.git("clone", "-q", "--depth", "1", repo.remote().toUri().toString(), "../shallow");

    assertThat(rules("clone/a.csv")).containsExactly("stale", "diverged");
    run("sync", "clone/a.csv");
    assertThat(rules("clone/a.csv")).containsExactly("diverged");

    assertThat(run("check", "shallow/a.csv").err()).contains("shallow clone");
    run("sync", "shallow/a.csv", "--take-note", "copied", "--pin", "rewritten");
    assertThat(run("check", "shallow/a.csv").err()).doesNotContain("shallow clone");
  }

  @Test
  void checkSyncAndRunAllGoByTheDatasetsGrader() {
    write("evalsync.yml", "datasets: [{name: d, files: a.yml, grader: exact_match}]");
    write(
        "a.yml",
        """
        - {id: plain, input: P, expected: A}
        - {id: unreferenced, input: U, rubric: Names Ontario}
        - {id: judged, input: J, expected: A, grader: llm_judge}
        """);
    write(
        "answers.jsonl",
        Stream.of("plain", "unreferenced", "judged")
            .map(id -> "{\"id\":\"" + id + "\",\"answer\":\"A\"}\n")
            .collect(Collectors.joining()));

    assertThat(rules("d")).containsExactly("no-reference", "bare");
    assertThat(run("check", "d", "--format", "json").json().get("would_skip").asInt()).isOne();
    Cli run =
        run("run", "d", "--answers", "answers.jsonl", "--repetitions", "1", "--format", "json");
    assertThat(run.json().at("/results/skipped").asInt()).isOne();
    assertThat(run("sync", "d", "--format", "json").json().get("changed").asInt()).isOne();
  }

  @Test
  void rowThatWouldErrorInARunIsAWarning() {
    write(
        "a.yml",
        """
        - {input: P, expected: A, grader: exactmatch}
        - {input: Q, expected: A, grader: contains, min_score: 80}
        - {input: R, expected: A, grader: semantic_similarity, min_score: 1}
        """);

    assertThat(rules("a.yml")).containsExactly("unknown-grader", "bad-min-score");
    assertThat(run("check", "a.yml").exit()).isZero();
  }

  @Test
  void oneBrokenFileLeavesAllUnwritten() {
    Path good = write("evals/a.csv", "question,notes\nQ,Ontario\n");
    write("evals/b.jsonl", "{\"input\":\"a\"}\n{\"input\"\n");
    Cli sync = run("sync", "evals");
    assertThat(sync.exit()).isEqualTo(2);
    assertThat(sync.err()).contains("b.jsonl:2:");
    assertThat(good).hasContent("question,notes\nQ,Ontario\n");
  }

  @Test
  void emptyDatasetDoesNotPass() {
    write("evals/README.md", "Nothing yet");
    assertThat(run("check", "evals").exit()).isEqualTo(2);
  }

  @Test
  void annotationsKeepUsersTextAsText() {
    write("a,b.jsonl", "{\"id\":\"x\\n::stop-commands::%\",\"input\":\"Q\",\"notes\":\"No.\"}");
    assertThat(
            run("check", "a,b.jsonl", "--format", "github")
                .out()
                .lines()
                .filter(line -> line.startsWith("::")))
        .satisfiesExactly(
            line ->
                assertThat(line)
                    .startsWith(
                        "::error file=a%2Cb.jsonl,line=1,title=evalsync missing::x"
                            + " ::stop-commands::%25: "),
            line -> assertThat(line).startsWith("::warning "));
  }

  @Test
  void lineThatCannotBeReadIsAnnotated() {
    write("a.jsonl", "{\"input\":\"Q\"}\n{\"input\"\n");

    Cli check = run("check", "a.jsonl", "--format", "github");

    assertThat(check.exit()).isEqualTo(2);
    assertThat(check.out()).startsWith("::error file=a.jsonl,line=2,title=evalsync unreadable::");
  }

  @Test
  void catalogReadsTheDatasetThatInitSetUp() {
    write("my evals.csv", "id,ask,notes\na,Where?,Ontario\n");
    run("init", "--field", "input=ask");

    assertThat(run("graph").json().at("/entities/0/title").asText()).isEqualTo("Where?");
    assertThat(run("validate", "my-evals").out()).startsWith("validating 1 entity");
    assertThat(run("validate", "my evals.csv").exit()).isZero();
    assertThat(run("watch", "nope").exit()).isEqualTo(2);
    assertThat(run("export", "--format", "json").json().at("/0/id").asText()).isEqualTo("a");
    assertThat(run("sync", "--dry-run").out()).startsWith("--- a/my evals.csv\t\n");
  }

  @Test
  void checkAppliesTheCatalogsRules() {
    write(
        "schemaflux.yml",
        "input: {dir: examples}\n"
            + "passes: {validate: {rules: [{name: titled, require: [difficulty]}]}}\n");
    write("examples/a.md", "---\nrubric: Names Ontario\n---\nQ\n");
    Cli check = run("check", "examples");
    assertThat(check.out()).contains("catalog-titled", "examples/a.md", "difficulty");
    assertThat(check.exit()).isEqualTo(1);
  }

  @Test
  void formulaStaysTextInASpreadsheet() {
    write("a.yml", "- {id: a, input: Q, notes: '=HYPERLINK(\"x\")'}");
    assertThat(run("export", "a.yml", "--to", "csv", "--no-sync").out())
        .contains("a,Q,\"'=HYPERLINK(\"\"x\"\")\"");
  }

  @Test
  void importStopsAtABrokenLineUnlessTold() {
    write("app.log", "{\"prompt\":\"I am ann@example.com\"}\n{\"prompt\":\n");
    assertThat(run("import", "app.log")).extracting(Cli::exit, Cli::out).containsExactly(2, "");
    Cli imported = run("import", "app.log", "--skip-broken");
    assertThat(imported.out()).contains("I am [EMAIL]");
    assertThat(imported.err()).contains("1 e-mail", "1 broken");
  }

  @Test
  void importListsThePathsToChooseFrom() {
    write("app.log", "{\"request\":{\"text\":\"Q\"},\"took\":3}\n");

    assertThat(run("import", "app.log").err()).contains("have: request.text, took.");
  }

  @Test
  void initWritesAConfigurationThatWorks() {
    write("my evals.csv", "id,ask,Answer\na,Where?,Ontario\n");
    write("answers.jsonl", "{\"id\":\"a\",\"answer\":\"Ontario\"}\n");
    assertThat(run("init").err()).contains("--field input=COLUMN");
    assertThat(run("init", "--field", "input=ask").exit()).isZero();
    assertThat(run("run", "my-evals", "--format", "json").json().at("/results/passed").asInt())
        .isEqualTo(2);
    assertThat(run("check").out()).contains("my evals.csv:2: a");
    assertThat(run("init", "--field", "input=ask").err()).contains("--force");
  }
}
