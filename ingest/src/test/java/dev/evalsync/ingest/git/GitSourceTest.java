package dev.evalsync.ingest.git;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.http.Network;
import dev.evalsync.ingest.source.RowSource;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.TestFiles;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.eclipse.jgit.api.Git;
import org.eclipse.jgit.lib.CommitBuilder;
import org.eclipse.jgit.lib.ObjectInserter;
import org.eclipse.jgit.revwalk.RevCommit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GitSourceTest {
  private static final GitAccess OPEN = new GitAccess.Http(Optional.empty(), Network.DIRECT);

  private static final String A = "{\"id\":\"a\",\"input\":\"q\"}\n";
  private static final String B = "{\"input\":\"no id\"}\n";

  @TempDir Path folder;
  private GitRepo repo;
  private RowSource source;
  private RowSource.Snapshot last;

  @BeforeEach
  void start() {
    repo = new GitRepo(folder);
    repo.write("evals/a.jsonl", A + B).write("prompts/system.txt", "Be brief").push();
    List<String> rerunOn = List.of("prompts/", "./agent.py", "tools/**/*.json", "!*.md");
    source =
        new GitSource(
            new GitSettings(repo.remote().toString(), "main", "evals", OPEN, rerunOn),
            folder.resolve("mirror"),
            new DatasetReader(Fields.NONE));
    last = source.read(Optional.empty()).orElseThrow();
  }

  @AfterEach
  void stop() {
    source.close();
  }

  private RowSource.Snapshot next() {
    last = source.read(Optional.of(last.revision())).orElseThrow();
    return last;
  }

  @Test
  void submoduleInTheFolderIsSkippedWithAWarning() {
    for (String path : List.of("evals/shared", "vendor")) {
      repo.git("update-index", "--add", "--cacheinfo", "160000," + "a".repeat(40) + "," + path);
    }
    repo.git("commit", "-qm", "Add submodules");
    repo.git("push", "-q", "origin", "main");

    assertThat(next().dataset().examples()).hasSize(2);
    assertThat(last.dataset().warnings())
        .singleElement()
        .asString()
        .contains("evals/shared", "submodule");
  }

  @Test
  void aWrongBranchOrUrlIsToldWhatThereIs() {
    assertThatThrownBy(() -> readOnce(repo.remote().toString(), "master"))
        .hasMessageEndingWith("Check git.branch. It has: main.");
    assertThatThrownBy(() -> readOnce(folder + "/typo.git", "main"))
        .hasMessageContaining("a repository's path, or a whole URL");
  }

  private void readOnce(String url, String branch) {
    try (RowSource other =
        new GitSource(
            new GitSettings(url, branch, "", OPEN, List.of()),
            folder.resolve("other"),
            new DatasetReader(Fields.NONE))) {
      other.read(Optional.empty());
    }
  }

  @Test
  void renamedFileAndMovedRowAreTheSameRows() {
    List<Example> before = last.dataset().examples();
    repo.git("mv", "evals/a.jsonl", "evals/z.jsonl");
    repo.write("evals/z.jsonl", A).write("evals/deep/b.jsonl", B).push();
    assertThat(next().dataset().examples()).containsExactlyInAnyOrderElementsOf(before);
    assertThat(source.read(Optional.of(last.revision()))).isEmpty();
  }

  @Test
  void onlyTheListedPathsCallForAFullRun() {
    Map.of(
            "prompts/deep/new.txt",
            true,
            "agent.py",
            true,
            "tools/a/b/c.json",
            true,
            "prompts/README.md",
            false,
            "lib/agent.py",
            false,
            "prompts.txt",
            false)
        .forEach(
            (file, rerun) -> {
              repo.write(file, "changed").push();
              assertThat(next().rerun()).as(file).isEqualTo(rerun);
            });
  }

  @Test
  void fullRunIsNotLostBehindABrokenCommitOrAForcePush() {
    repo.write("prompts/system.txt", "Be thorough").write("evals/a.jsonl", "{oops").push();
    assertThatThrownBy(this::next).isInstanceOf(InvalidInputException.class);
    repo.write("evals/a.jsonl", A).push();
    assertThat(next().rerun()).isTrue();
    repo.git("reset", "-q", "--hard", "HEAD~2");
    repo.push();
    assertThat(next().rerun()).isTrue();
    assertThat(source.read(Optional.of("1".repeat(40))).orElseThrow().rerun()).isTrue();
  }

  @Test
  void deletedBranchIsAProblemUntilItIsBack() {
    repo.git("-C", repo.remote().toString(), "update-ref", "-d", "refs/heads/main");
    assertThatThrownBy(this::next)
        .isInstanceOf(CannotFinishException.class)
        .hasMessageContaining("git.branch");
    repo.push();
    assertThat(next().dataset().rows()).hasSize(2);
  }

  @Test
  void packsAreJoinedOnlyWhenNoPushIsWaiting() throws Exception {
    try (Git remote = Git.open(repo.remote().toFile());
        ObjectInserter inserter = remote.getRepository().newObjectInserter()) {
      for (int i = 0; i < 52; i++) {
        RevCommit tip = remote.log().call().iterator().next();
        CommitBuilder commit = new CommitBuilder();
        commit.setTreeId(tip.getTree());
        commit.setParentId(tip);
        commit.setAuthor(tip.getAuthorIdent());
        commit.setCommitter(tip.getAuthorIdent());
        Files.writeString(
            repo.remote().resolve("refs/heads/main"), inserter.insert(commit).name() + "\n");
        next();
      }
    }
    File packs = folder.resolve("mirror/objects/pack").toFile();
    assertThat(packs.list((parent, name) -> name.endsWith(".pack"))).hasSize(53);
    assertThat(source.read(Optional.of(last.revision()))).isEmpty();
    assertThat(packs.list((parent, name) -> name.endsWith(".pack"))).hasSize(1);
    assertThat(source.read(Optional.empty()).orElseThrow().dataset().rows()).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "refs/evalsync/watched.lock",
        "config",
        "refs/evalsync/watched",
        "packed-refs",
        "pack"
      })
  void damagedCloneIsMadeAnew(String file) throws IOException {
    source.close();
    Path mirror = folder.resolve("mirror");
    try (Stream<Path> packs = Files.list(mirror.resolve("objects/pack"))) {
      for (Path path : file.equals("pack") ? packs.toList() : List.of(mirror.resolve(file))) {
        Files.deleteIfExists(path);
        Files.writeString(path, "[damaged");
      }
    }
    repo.push();
    assertThat(next().dataset().rows()).hasSize(2);
  }

  @Test
  void fileThatARowNamesIsReadFromTheSameCommitAndNotFromOutside() {
    TestFiles.write(folder.resolve("outside.txt"), "outside");
    repo.write(
            "evals/a.jsonl",
            """
            {"vars":{"q":"file://../prompts/system.txt"}}
            {"vars":{"q":"file://../../outside.txt"}}
            """)
        .push();
    assertThat(next().dataset().examples())
        .extracting(row -> row.inputs().path("q").asText())
        .containsExactly("Be brief", "file://../../outside.txt");
  }

  @ParameterizedTest
  @CsvSource({"prompts, true", "tools, true", "vendor, false"})
  void bumpedSubmoduleStandsForItsFiles(String path, boolean rerun) {
    repo.git("rm", "-rq", "prompts");
    for (String commit : List.of("a", "b")) {
      repo.git("update-index", "--add", "--cacheinfo", "160000," + commit.repeat(40) + "," + path);
      repo.git("commit", "-qm", "Bump");
      repo.git("push", "-q", "origin", "main");
      next();
    }
    assertThat(last.rerun()).isEqualTo(rerun);
  }
}
