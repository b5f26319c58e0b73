package dev.evalsync.app.datasets;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.app.testing.Cli;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.ingest.folder.FolderSource;
import dev.evalsync.ingest.git.GitSettings;
import dev.evalsync.ingest.git.GitSource;
import dev.evalsync.ingest.source.RowSource;
import dev.evalsync.schemas.rows.Notes;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HistoryTest {
  private static final String ROWS =
      """
      id,question,notes,expected_behavior
      copied,Where?,Ontario,Ontario
      rewritten,When?,In 1998,Names the year 1998
      """;

  @TempDir Path folder;
  private GitRepo repo;

  @BeforeEach
  void editAHandCopiedNoteAndMoveTheFile() {
    repo = new GitRepo(folder);
    repo.write("old.csv", ROWS).push();
    repo.edit("old.csv", rows -> rows.replace("Where?,Ontario", "Where?,Quebec")).push();
    repo.edit("old.csv", rows -> rows + "\"broken").push();
    repo.edit("old.csv", rows -> rows.replace("\"broken", "")).push();
    repo.git("mv", "old.csv", "a.csv");
    repo.push();
  }

  private Cli check(Object path) {
    return Cli.run(folder, "check", path, "--format", "json");
  }

  private static List<String> rules(Cli check) {
    return check.json().get("findings").findValuesAsText("rule");
  }

  @Test
  void commandsAndSourcesAgree() {
    TestFiles.write(
        folder.resolve("evalsync.yml"),
        "datasets: [{name: pushed, git: {url: remote.git, path: a.csv}}]");
    repo.git("worktree", "add", "-q", "../second");
    for (Object path : List.of(repo.file("a.csv"), "second/a.csv", "pushed")) {
      assertThat(rules(check(path))).as("%s", path).containsExactly("stale", "diverged");
      assertThat(Cli.run(folder, "export", path).out())
          .contains("\"expected_behavior\":\"Quebec\"", "Names the year");
    }
    try (RowSource source = new FolderSource(repo.file("a.csv"), new DatasetReader(Fields.NONE))) {
      assertThat(source.read(Optional.empty()).orElseThrow().earlierNotes().apply("copied"))
          .containsExactly(Notes.hash("Ontario"));
    }
    Cli.run(folder, "sync", repo.file("a.csv"));
    assertThat(rules(check(repo.file("a.csv")))).containsExactly("diverged");
  }

  @Test
  void sourceFindsNotesOfCommitsThatItNeverSawAsTheTip() {
    try (RowSource source =
        new GitSource(
            new GitSettings(repo.remote().toString(), "main", "a.csv"),
            folder.resolve("mirror"),
            new DatasetReader(Fields.NONE))) {
      assertThat(source.read(Optional.empty()).orElseThrow().earlierNotes().apply("rewritten"))
          .isEmpty();
      repo.edit("a.csv", rows -> rows + "new,Who?,Ines,Ines\n").push();
      repo.edit("a.csv", rows -> rows.replace("Who?,Ines", "Who?,Pavel")).push();
      assertThat(source.read(Optional.empty()).orElseThrow().earlierNotes().apply("new"))
          .containsExactly(Notes.hash("Ines"));
    }
  }

  @Test
  void shallowCloneIsMentionedWhereItMattered() {
    repo.git("clone", "-q", "--depth", "1", repo.remote().toUri().toString(), "../shallow");
    Cli check = check("shallow/a.csv");
    assertThat(rules(check)).containsExactly("diverged", "diverged");
    assertThat(check.err()).contains("shallow clone");
    Cli.run(folder, "sync", "shallow/a.csv", "--take-note", "copied", "--pin", "rewritten");
    assertThat(check("shallow/a.csv").err()).doesNotContain("shallow clone");
  }
}
