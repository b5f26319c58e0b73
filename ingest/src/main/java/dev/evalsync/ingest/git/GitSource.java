package dev.evalsync.ingest.git;

import static java.util.Objects.requireNonNull;

import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Location;
import dev.evalsync.formats.Problem;
import dev.evalsync.ingest.source.RowSource;
import dev.evalsync.schemas.InvalidInputException;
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
  private final CommitReader reader;
  private final GitMirror mirror;

  private UnreadableListener listener = (commit, why) -> {};

  /** Is called at each poll that finds a tip whose dataset can't be read. */
  public interface UnreadableListener {
    void commitUnreadable(String commit, String why);
  }

  /** {@code folder} holds the bare clone, and belongs to this object alone. */
  public GitSource(GitSettings settings, Path folder, DatasetReader reader) {
    this(settings, TargetInGit.NONE, folder, reader);
  }

  public GitSource(GitSettings settings, TargetInGit target, Path folder, DatasetReader reader) {
    this.settings = settings;
    this.reader = new CommitReader(settings, target, reader);
    this.mirror = new GitMirror(settings, folder);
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
    Dataset dataset = reader.rows(repository, commit, settings.branch());
    EarlierNotes earlier = reader.earlierNotes(repository, commit, dataset.examples());
    CommitReader.Described described = reader.describe(repository, known, commit);
    List<Problem> warnings = new ArrayList<>(dataset.warnings());
    for (String submodule : TreeFiles.submodules(repository, commit.getTree(), settings.path())) {
      Location at = new Location(submodule, 0);
      warnings.add(new Problem(at, "This is a submodule, so no rows are read from it."));
    }
    Location whole = new Location(settings.path().isEmpty() ? "." : settings.path(), 0);
    earlier.warning().ifPresent(gap -> warnings.add(new Problem(whole, gap)));
    Dataset warned = new Dataset(dataset.rows(), dataset.remarks().withWarnings(warnings));
    return new Snapshot(
        tip.name(),
        commit.getAuthorIdent().getName(),
        warned,
        earlier.byRow(),
        described.rerun(),
        Optional.of(described.commit()));
  }

  @Override
  public void refused(String revision, String why) {
    listener.commitUnreadable(revision, why);
  }

  @Override
  public void close() {
    mirror.close();
  }
}
