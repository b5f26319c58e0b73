package dev.evalsync.ingest.git;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.http.Network;
import dev.evalsync.ingest.source.RowSource;
import dev.evalsync.schemas.rows.Notes;
import dev.evalsync.testkit.GitRepo;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NoteHistoryTest {
  @TempDir Path folder;

  @Test
  void sourceFindsNotesOfCommitsThatItNeverSawAsTheTip() {
    GitRepo repo = new GitRepo(folder);
    repo.write(
            "a.csv",
            "id,question,notes,expected_behavior\nrewritten,When?,In 1998,Names the year\n")
        .push();
    try (RowSource source =
        new GitSource(
            new GitSettings(
                repo.remote().toString(),
                "main",
                "a.csv",
                new GitAccess.Http(Optional.empty(), Network.DIRECT),
                List.of()),
            folder.resolve("mirror"),
            new DatasetReader(Fields.NONE))) {
      assertThat(
              source
                  .read(Optional.empty())
                  .orElseThrow()
                  .earlierNotes()
                  .getOrDefault("rewritten", List.of()))
          .isEmpty();
      repo.edit("a.csv", rows -> rows + "new,Who?,Ines,Ines\n").push();
      repo.edit("a.csv", rows -> rows.replace("Who?,Ines", "Who?,Pavel")).push();
      assertThat(
              source
                  .read(Optional.empty())
                  .orElseThrow()
                  .earlierNotes()
                  .getOrDefault("new", List.of()))
          .containsExactly(Notes.hash("Ines"));
    }
  }
}
