package dev.evalsync.config;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.config.Section;
import dev.evalsync.ingest.folder.FolderSource;
import dev.evalsync.ingest.source.RowSource;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.rows.FailureModes;
import dev.evalsync.schemas.rows.Notes;
import dev.evalsync.sync.NoteLint;
import dev.evalsync.sync.SyncRule;
import dev.evalsync.sync.pass.CheckReport;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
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
  private final List<String> notices = new ArrayList<>();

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

  private DatasetLoader loader(Object path) {
    Config config =
        Config.read(Section.read(folder.resolve("evalsync.yml"), name -> new Secret(name, null)));
    return new DatasetLoader(config.select(path.toString(), folder), notices::add);
  }

  private List<String> findings(Object path) {
    CheckReport report =
        new CheckReport(
            SyncRule.DEFAULT, new NoteLint(FailureModes.BUILT_IN), row -> false, row -> Map.of());
    report.finish(
        loader(path)
            .forEachRow(row -> report.add(row.example(), row.at().file(), row.at().line()))
            .history());
    return report.findings().stream().map(CheckReport.Finding::rule).toList();
  }

  @Test
  void checkoutsAndSourcesAgree() {
    TestFiles.write(
        folder.resolve("evalsync.yml"),
        "datasets: [{name: pushed, git: {url: remote.git, path: a.csv}}]");
    repo.git("worktree", "add", "-q", "../second");
    for (Object path : List.of(repo.file("a.csv"), "second/a.csv", "pushed")) {
      assertThat(findings(path)).as("%s", path).containsExactly("stale", "diverged");
      assertThat(loader(path).readSynced(SyncRule.DEFAULT))
          .extracting(row -> row.criteria().expectedBehavior().orElseThrow())
          .containsExactly("Quebec", "Names the year 1998");
    }
    try (RowSource source = new FolderSource(repo.file("a.csv"), new DatasetReader(Fields.NONE))) {
      assertThat(
              source
                  .read(Optional.empty())
                  .orElseThrow()
                  .earlierNotes()
                  .getOrDefault("copied", List.of()))
          .containsExactly(Notes.hash("Ontario"));
    }
  }

  @Test
  void shallowCloneIsMentionedWhereItMattered() {
    repo.git("clone", "-q", "--depth", "1", repo.remote().toUri().toString(), "../shallow");
    assertThat(findings("shallow/a.csv")).containsExactly("diverged", "diverged");
    assertThat(notices).anyMatch(notice -> notice.contains("shallow clone"));
  }
}
