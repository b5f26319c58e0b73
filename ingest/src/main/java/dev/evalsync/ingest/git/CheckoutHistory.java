package dev.evalsync.ingest.git;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.formats.DatasetReader;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Example;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.lib.RepositoryBuilder;
import org.jspecify.annotations.Nullable;

/** Earlier notes of files on disk, from the repository that they lie in, if there is one. */
public final class CheckoutHistory {
  private final Path dataset;
  private final DatasetReader reader;
  private @Nullable Search search;

  public CheckoutHistory(Path dataset, DatasetReader reader) {
    this.dataset = dataset;
    this.reader = reader;
  }

  /** History that can't be read is a gap, not a failure: the rows then stay diverged. */
  public EarlierNotes find(List<Example> rows) {
    if (rows.stream().allMatch(row -> row.unexplainedCopy().isEmpty())) {
      return EarlierNotes.NONE;
    }
    try {
      Path real = dataset.toRealPath();
      for (Path folder = real; folder != null; folder = folder.getParent()) {
        if (Files.exists(folder.resolve(".git"))) {
          search = requireNonNullElse(search, new Search(new NoteHistory(reader)));
          return search.in(
              folder, folder.relativize(real).toString().replace(File.separatorChar, '/'), rows);
        }
      }
      return EarlierNotes.NONE;
    } catch (IOException | IllegalArgumentException e) {
      return new EarlierNotes(
          Map.of(), Optional.of("git history can't be read: " + Texts.rootMessage(e)));
    }
  }

  /** Apart, so that JGit is loaded only when a row needs it. */
  private record Search(NoteHistory history) {
    EarlierNotes in(Path checkout, String path, List<Example> rows) throws IOException {
      try (Repository repository =
          new RepositoryBuilder().setWorkTree(checkout.toFile()).setMustExist(true).build()) {
        ObjectId head = repository.resolve(Constants.HEAD);
        return head == null ? EarlierNotes.NONE : history.find(repository, head, path, rows);
      }
    }
  }
}
