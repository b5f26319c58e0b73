package dev.evalsync.ingest.folder;

import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Remarks;
import dev.evalsync.formats.io.DiskContent;
import dev.evalsync.ingest.git.CheckoutHistory;
import dev.evalsync.ingest.git.EarlierNotes;
import dev.evalsync.ingest.source.HeapAllowance;
import dev.evalsync.ingest.source.RowSource;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.rows.Source;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * A file or folder on disk. It is polled by size and time, which works on every file system and
 * with every editor's way of saving.
 */
public final class FolderSource implements RowSource {
  public static final Duration POLL = Duration.ofMillis(500);

  private static final long SETTLE_MILLIS = 200;

  private final Path root;
  private final DatasetReader reader;
  private final CheckoutHistory history;

  /** The files that the dataset named when it was last read, which are watched too. */
  private Set<Path> linked = Set.of();

  private String readState = "";
  private String readRevision = "";

  /** Why the files did not fit when they were in this state. It is not worth reading them again. */
  private Map<String, CannotFinishException> tooLarge = Map.of();

  public FolderSource(Path root, DatasetReader reader) {
    this.root = root;
    this.reader = reader;
    this.history = new CheckoutHistory(root, reader);
  }

  @Override
  public Source kind() {
    return Source.FILES;
  }

  @Override
  public Optional<Snapshot> read(Optional<String> known) {
    String state = state();
    if (state.equals(readState) && known.equals(Optional.of(readRevision))) {
      return Optional.empty();
    }
    // Read until the files stay unchanged: a half-saved file can parse, and would lose rows.
    while (true) {
      pause();
      List<DatasetFile> files = files();
      Dataset dataset = readWhole(files, state);
      linked =
          files.get(0).content() instanceof DiskContent disk
              ? new TreeSet<>(disk.linked())
              : Set.of();
      String after = state();
      if (after.equals(state)) {
        readState = state;
        readRevision =
            RowSource.revisionOf(
                Stream.concat(
                    RowSource.hashes(dataset),
                    dataset.remarks().findings().stream().map(Remarks.Finding::message)));
        if (known.equals(Optional.of(readRevision))) {
          return Optional.empty();
        }
        EarlierNotes earlier = history.find(dataset.examples());
        return Optional.of(new Snapshot(readRevision, null, dataset, earlier.byRow(), false));
      }
      state = after;
    }
  }

  private Dataset readWhole(List<DatasetFile> files, String state) {
    CannotFinishException before = tooLarge.get(state);
    if (before != null) {
      throw before;
    }
    try {
      return HeapAllowance.OF_THIS_PROCESS.read(reader, files);
    } catch (CannotFinishException e) {
      tooLarge = Map.of(state, e);
      throw e;
    }
  }

  private List<DatasetFile> files() {
    List<DatasetFile> files = DatasetFile.under(root);
    if (files.isEmpty()) {
      throw new InvalidInputException(root + " holds no dataset file.");
    }
    return files;
  }

  private String state() {
    StringBuilder state = new StringBuilder();
    for (DatasetFile file : files()) {
      try {
        BasicFileAttributes seen =
            Files.readAttributes(Path.of(file.name()), BasicFileAttributes.class);
        state.append(file.path() + seen.size() + seen.lastModifiedTime() + seen.fileKey());
      } catch (IOException e) {
        throw new InvalidInputException(file.name() + " can't be read.", e);
      }
    }
    linked.stream()
        .map(Path::toFile)
        .forEach(file -> state.append(file.getPath() + file.length() + " " + file.lastModified()));
    return state.toString();
  }

  private static void pause() {
    try {
      Thread.sleep(SETTLE_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CannotFinishException("Interrupted while reading the files.", e);
    }
  }
}
