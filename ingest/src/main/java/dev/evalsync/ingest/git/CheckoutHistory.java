package dev.evalsync.ingest.git;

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

/** Finds earlier notes for files on disk, if they are in a git checkout. */
public final class CheckoutHistory {
  private final Path dataset;
  private final DatasetReader reader;

  /** Made on first use, since most commands would load JGit for nothing. */
  private @Nullable NoteHistory history;

  public CheckoutHistory(Path dataset, DatasetReader reader) {
    this.dataset = dataset;
    this.reader = reader;
  }

  /** If the history can't be read, the result has a warning and the rows stay diverged. */
  public EarlierNotes find(List<Example> rows) {
    if (rows.stream().allMatch(row -> row.unexplainedCopy().isEmpty())) {
      return EarlierNotes.NONE;
    }
    try {
      Path real = dataset.toRealPath();
      for (Path folder = real; folder != null; folder = folder.getParent()) {
        if (Files.exists(folder.resolve(".git"))) {
          return search(
              folder, folder.relativize(real).toString().replace(File.separatorChar, '/'), rows);
        }
      }
      return EarlierNotes.NONE;
    } catch (IOException | IllegalArgumentException e) {
      return new EarlierNotes(
          Map.of(), Optional.of("git history can't be read: " + Texts.rootMessage(e)));
    }
  }

  private EarlierNotes search(Path checkout, String path, List<Example> rows) throws IOException {
    if (history == null) {
      history = new NoteHistory(reader);
    }
    try (Repository repository =
        new RepositoryBuilder().setWorkTree(checkout.toFile()).setMustExist(true).build()) {
      ObjectId head = repository.resolve(Constants.HEAD);
      return head == null ? EarlierNotes.NONE : history.find(repository, head, path, rows);
    }
  }
}
