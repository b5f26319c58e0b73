package dev.evalsync.ingest.git;

import static java.util.Objects.requireNonNull;

import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Location;
import dev.evalsync.formats.Problem;
import dev.evalsync.ingest.source.RowSource;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Source;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.revwalk.RevCommit;

/**
 * The tip of a branch as a source. Rows come only from the tip's tree, so a force push, a rename or
 * a lost hook needs no special handling.
 */
public final class GitSource implements RowSource {
  private final GitSettings settings;
  private final DatasetReader reader;
  private final GitMirror mirror;
  private final NoteHistory history;
  private final RerunPaths rerunPaths;
  private UnreadableListener listener = (commit, why) -> {};

  /** Is called at each poll that finds a tip whose dataset can't be read. */
  public interface UnreadableListener {
    void commitUnreadable(String commit, String why);
  }

  /** {@code folder} holds the bare clone, and belongs to this object alone. */
  public GitSource(GitSettings settings, Path folder, DatasetReader reader) {
    this.settings = settings;
    this.reader = reader;
    this.mirror = new GitMirror(settings, folder);
    this.history = new NoteHistory(reader);
    this.rerunPaths = new RerunPaths(settings.rerunOn());
  }

  /** Call it before the first read. */
  public GitSource onUnreadable(UnreadableListener listener) {
    this.listener = listener;
    return this;
  }

  @Override
  public Source kind() {
    return Source.GIT;
  }

  @Override
  public Optional<Snapshot> read(Optional<String> known) {
    return mirror.use(() -> readTip(known));
  }

  private Optional<Snapshot> readTip(Optional<String> known) throws IOException {
    ObjectId tip = mirror.fetch();
    if (known.equals(Optional.of(tip.name()))) {
      return Optional.empty();
    }
    try {
      return Optional.of(snapshot(tip, known));
    } catch (InvalidInputException e) {
      listener.commitUnreadable(tip.name(), requireNonNull(e.getMessage()));
      throw e;
    }
  }

  private Snapshot snapshot(ObjectId tip, Optional<String> known) throws IOException {
    Repository repository = mirror.repository();
    RevCommit commit = repository.parseCommit(tip);
    List<TreeFiles.Entry> files = TreeFiles.list(repository, commit.getTree(), settings.path());
    if (files.isEmpty()) {
      throw new InvalidInputException(
          "Commit %s of %s has no dataset file at \"%s\". Check git.path."
              .formatted(tip.abbreviate(7).name(), settings.branch(), settings.path()));
    }
    Dataset dataset = reader.read(files.stream().map(file -> file.open(repository)).toList());
    List<Example> rows = dataset.examples();
    history.learn(files, rows);
    EarlierNotes earlier = history.find(repository, tip, settings.path(), rows);
    boolean rerun = known.isPresent() && rerunPaths.changed(repository, known.get(), commit);
    List<Problem> warnings = new ArrayList<>(dataset.warnings());
    for (String submodule : TreeFiles.submodules(repository, commit.getTree(), settings.path())) {
      Location at = new Location(submodule, 0);
      warnings.add(new Problem(at, "This is a submodule, so no rows are read from it."));
    }
    Location whole = new Location(settings.path().isEmpty() ? "." : settings.path(), 0);
    earlier.warning().ifPresent(gap -> warnings.add(new Problem(whole, gap)));
    Dataset warned = new Dataset(dataset.rows(), dataset.remarks().withWarnings(warnings));
    return new Snapshot(
        tip.name(), commit.getAuthorIdent().getName(), warned, earlier.byRow(), rerun);
  }

  @Override
  public void close() {
    mirror.close();
  }
}
