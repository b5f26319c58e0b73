package dev.evalsync.ingest.git.writeback;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.http.Network;
import dev.evalsync.ingest.git.GitAccess;
import dev.evalsync.ingest.git.GitSettings;
import dev.evalsync.schemas.events.EditEvent;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.RowEdit;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.sync.SyncRule;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.GitRepo;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProposalBranchTest {
  private List<EditEvent.Made> edits = List.of();
  private static final String BRANCH = "evalsync/d";
  private static final String ROWS = "evals/a.jsonl";
  private static final String FAR =
      "{\"id\":\"far\",\"input\":\"r\",\"expected_behavior\":\"x\"}\n";
  private static final Example INCIDENT = incident("s1", "Says no");

  @TempDir Path folder;
  private GitRepo repo;
  private ProposalBranch branch;

  private static Example incident(String id, String note) {
    return SyncRule.DEFAULT.apply(Example.of(id, "Open on Sunday?").withNote(note)).example();
  }

  @BeforeEach
  void start() {
    repo = new GitRepo(folder);
    repo.write(ROWS, "{\"id\":\"a\",\"input\":\"q\",\"notes\":\"Ontario\"}\n")
        .write("evals/b.jsonl", FAR)
        .push();
    branch = open("mirror", "evals", Fields.NONE);
  }

  @AfterEach
  void stop() {
    branch.close();
  }

  private ProposalBranch open(String mirror, String path, Fields fields) {
    return new ProposalBranch(
        "d",
        new GitSettings(
            repo.remote().toString(),
            "main",
            path,
            new GitAccess.Http(Optional.empty(), Network.DIRECT),
            List.of()),
        fields,
        (row, earlier) -> SyncRule.DEFAULT.apply(row, earlier).example(),
        folder.resolve(mirror),
        Clock.systemUTC());
  }

  private ProposalBranch.State update(Example... fromSlack) {
    return branch.update(() -> new Pending(List.of(fromSlack), edits)).orElseThrow();
  }

  private String remote(String... args) {
    return repo.git(
        Stream.concat(Stream.of("-C", repo.remote().toString()), Stream.of(args))
            .toArray(String[]::new));
  }

  private String tip() {
    return remote("for-each-ref", "--format=%(objectname)", "refs/heads/" + BRANCH);
  }

  private String proposed(String file) {
    return remote("show", BRANCH + ":" + file);
  }

  /** A person's commit on the branch. */
  private String review(String file, UnaryOperator<String> change, String... options) {
    repo.git("fetch", "-q", "origin");
    repo.git("checkout", "-q", "--detach", "origin/" + BRANCH);
    repo.edit(file, change);
    repo.git(Stream.concat(Stream.of("commit", "-qa"), Stream.of(options)).toArray(String[]::new));
    repo.git("push", "-qf", "origin", "HEAD:" + BRANCH);
    repo.git("checkout", "-q", "main");
    return tip();
  }

  private void merge(String how) {
    repo.git("fetch", "-q", "origin");
    repo.git("merge", "-q", how, "--no-commit", "origin/" + BRANCH);
    repo.push();
  }

  @Test
  void followsTheWatchedBranchWithOneCommitAndNeverMovesIt() {
    String main = remote("rev-parse", "main");
    assertThat(update(INCIDENT).request().orElseThrow().text())
        .contains("1 row added, 1 row with", "`s1`");
    assertThat(remote("rev-parse", "main")).isEqualTo(main);
    assertThat(proposed(ROWS))
        .contains("\"notes\":\"Ontario\"", "\"expected_behavior\":\"Ontario\"");
    assertThat(Api.json(proposed("evals/slack.jsonl"))).isEqualTo(INCIDENT.toJson());

    String first = tip();
    repo.write("README.md", "Elsewhere").push();
    update(INCIDENT);
    assertThat(tip()).isEqualTo(first);

    main = repo.edit(ROWS, text -> text.replace("Ontario", "Quebec")).push();
    update(INCIDENT);
    assertThat(remote("rev-parse", BRANCH + "^")).isEqualTo(main);
    assertThat(proposed(ROWS)).contains("\"expected_behavior\":\"Quebec\"");

    repo.git("checkout", "-q", "--orphan", "rewritten");
    main = repo.push();
    update(INCIDENT);
    assertThat(remote("rev-parse", BRANCH + "^")).isEqualTo(main);
  }

  @Test
  void mergedBranchIsLeftAloneAndNotRemade() {
    update(INCIDENT);
    String merged = tip();
    merge("--no-ff");
    assertThat(update(INCIDENT).request()).isEmpty();
    assertThat(tip()).isEqualTo(merged);
    remote("branch", "-D", BRANCH);
    update(INCIDENT);
    assertThat(tip()).isEmpty();

    update(incident("s2", "Says yes"));
    assertThat(proposed("evals/slack.jsonl").lines()).hasSize(2);
    merge("--squash");
    assertThat(update().request()).isEmpty();
    assertThat(tip()).isEmpty();
  }

  @Test
  void personsCommitIsKeptEvenWhenAmendedIntoOurs() {
    Example rejected = incident("s2", "Rejected");
    Example edited = incident("s3", "Vague");
    update(INCIDENT, rejected, edited);
    String theirs =
        review(
            "evals/slack.jsonl",
            text ->
                text.replaceAll(".*Rejected.*\n", "")
                    .replace("\"notes\":\"Vague", "\"notes\":\"Exact"),
            "--amend",
            "--no-edit");
    repo.write("evals/c.jsonl", "{\"id\":\"c\",\"input\":\"q\",\"notes\":\"New\"}\n").push();

    Example[] now = {incident("s1", "Sharper"), rejected, edited, incident("s4", "Later")};
    assertThat(update(now).problems()).isEmpty();
    assertThat(remote("merge-base", theirs, BRANCH)).isEqualTo(theirs);
    assertThat(
            proposed("evals/slack.jsonl")
                .lines()
                .map(line -> Api.json(line).at("/metadata/expected_behavior").asText()))
        .containsExactly("Sharper", "Exact", "Later");
    assertThat(proposed("evals/c.jsonl")).contains("expected_behavior");

    String settled = tip();
    now[2] = incident("s3", "Also changed in Slack");
    assertThat(update(now).problems())
        .singleElement()
        .asString()
        .contains("s3", "edited on the branch");
    assertThat(tip()).isEqualTo(settled);
  }

  @Test
  void conflictIsReportedAndLosesNothing() {
    update();
    String theirs = review("evals/b.jsonl", text -> text.replace("\"x\"", "\"y\""), "-m", "Review");
    repo.write("evals/b.jsonl", FAR.replace("\"x\"", "\"z\"")).push();
    assertThat(update(INCIDENT).problems())
        .singleElement()
        .asString()
        .contains("conflicts with main");
    assertThat(remote("rev-parse", BRANCH + "^")).isEqualTo(theirs);
    assertThat(proposed("evals/slack.jsonl")).contains("s1");
  }

  @Test
  void reviewedBranchThatWasSquashedRestsUntilThereIsNews() {
    update();
    String theirs = review(ROWS, text -> text.replace("\"q\"", "\"q?\""), "-m", "Review");
    merge("--squash");
    repo.edit(ROWS, text -> text.replace("q?", "q!")).push();
    assertThat(update()).isEqualTo(new ProposalBranch.State(Optional.empty(), List.of()));
    assertThat(tip()).isEqualTo(theirs);

    assertThat(update(INCIDENT).problems()).isEmpty();
    assertThat(remote("diff", "--name-only", "main..." + BRANCH)).isEqualTo("evals/slack.jsonl");
    assertThat(remote("merge-base", theirs, BRANCH)).isEqualTo(theirs);
  }

  @Test
  void pushThatArrivesMeanwhileIsNotOverwritten() {
    update();
    Supplier<List<Example>> slowly =
        () -> {
          review("evals/b.jsonl", text -> text.replace("\"x\"", "\"y\""), "-m", "Review");
          return List.of(INCIDENT);
        };
    assertThat(branch.update(() -> new Pending(slowly.get(), edits))).isEmpty();
    update(INCIDENT);
    assertThat(proposed("evals/b.jsonl")).contains("\"y\"");
    assertThat(proposed("evals/slack.jsonl")).contains("s1");
  }

  @Test
  void anotherProcessOrALostCloneChangesNothing() {
    update(INCIDENT);
    String first = tip();
    branch.close();
    branch = open("another", "evals", Fields.NONE);
    assertThat(update(INCIDENT).request().orElseThrow().commit()).isEqualTo(first);
    assertThat(tip()).isEqualTo(first);
  }

  @Test
  void singleTableWithNamedColumnsTakesTheRowsThatItCan() {
    Fields fields = new Fields(Map.of("input", "ask", "notes", "remark"));
    repo.write("t.csv", "ask,remark\nWhere?,Ontario\n").push();
    branch = open("table", "t.csv", fields);
    assertThat(update(INCIDENT, incident("s2", "=HYPERLINK(1)")).problems())
        .singleElement()
        .asString()
        .contains("s2", "formula");
    List<Example> rows =
        new DatasetReader(fields)
            .read(List.of(DatasetFile.of("t.csv", proposed("t.csv").getBytes(UTF_8))))
            .examples();
    assertThat(rows).hasSize(2).endsWith(INCIDENT);
    assertThat(rows.get(0).criteria().expectedBehavior()).contains("Ontario");
  }

  @ParameterizedTest
  @ValueSource(strings = {"named", "named/a.jsonl"})
  void rowReadsBackBesideRowsWithNamedColumns(String path) {
    Fields fields =
        new Fields(Map.of("id", "key", "input", "ask", "expected", "gold", "notes", "remark"));
    repo.write("named/a.jsonl", "{\"key\":\"k\",\"ask\":\"q\",\"gold\":\"g\",\"remark\":\"n\"}\n")
        .push();
    branch = open("named", path, fields);
    assertThat(update(INCIDENT).problems()).isEmpty();
    merge("--ff-only");
    List<Example> rows =
        new DatasetReader(fields).read(DatasetFile.under(repo.file(path))).examples();
    assertThat(rows).hasSize(2).endsWith(INCIDENT);
    assertThat(update(INCIDENT).request()).isEmpty();
  }

  @Test
  void folderOfPlainPagesKeepsItsRows() {
    repo.write("pages/plants.md", "Where does Acme build?\n").push();
    branch = open("pages", "pages", Fields.NONE);
    assertThat(update(INCIDENT).problems()).isEmpty();
    merge("--ff-only");
    assertThat(Dataset.load(repo.file("pages")).examples())
        .extracting(Example::id)
        .containsExactlyInAnyOrder("plants", "s1");
  }

  @Test
  void brokenWatchedBranchLeavesTheProposalAsItIs() {
    update(INCIDENT);
    String first = tip();
    repo.write(ROWS, "{oops\n").push();
    assertThat(branch.update(() -> new Pending(List.of(), edits))).isEmpty();
    assertThat(tip()).isEqualTo(first);
  }

  @Test
  void proposesAnEditUntilTheRowChangesInGitAndNeverRedoesOneThatAReviewerUndid() {
    RowEdit edit =
        new RowEdit("Quebec", null, null, null, List.of())
            .madeOn(Example.of("a", "q").withNote("Ontario"));
    edits =
        List.of(
            new EditEvent.Made(
                "d", "a", "k1", new Origin(Source.API, null, "Ada", Instant.EPOCH), 1, edit, true));

    assertThat(update().problems()).isEmpty();
    assertThat(proposed(ROWS)).contains("\"notes\":\"Quebec\"", "\"expected_behavior\":\"Quebec\"");

    repo.edit(ROWS, text -> text.replace("Ontario", "Yukon")).push();
    assertThat(update().problems()).singleElement().asString().contains("row a", "changed in git");
    assertThat(proposed(ROWS)).contains("Yukon").doesNotContain("Quebec");

    repo.edit(ROWS, text -> text.replace("Yukon", "Ontario")).push();
    update();
    review(ROWS, text -> text.replace("Quebec", "Ontario"), "-m", "Keep it");
    update();
    assertThat(proposed(ROWS)).doesNotContain("Quebec");
  }
}
