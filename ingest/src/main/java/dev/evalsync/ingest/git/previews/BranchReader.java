package dev.evalsync.ingest.git.previews;

import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.ingest.git.CommitReader;
import dev.evalsync.ingest.git.GitMirror;
import dev.evalsync.ingest.git.GitSettings;
import dev.evalsync.ingest.git.TargetInGit;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.Change;
import dev.evalsync.schemas.events.Preview;
import dev.evalsync.schemas.events.PushedCommit;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.RowChanges;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.TestedVersion;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.revwalk.RevCommit;
import org.eclipse.jgit.revwalk.RevWalk;
import org.eclipse.jgit.revwalk.filter.RevFilter;
import org.jspecify.annotations.Nullable;

/** Reads what a branch has changed since it left the watched one. It is not thread-safe. */
public final class BranchReader implements AutoCloseable {
  private static final Duration STALE = Duration.ofDays(30);

  private final String dataset;
  private final String watched;
  private final GitMirror mirror;
  private final CommitReader reader;
  // Most branches, and every push to one, have the same base.
  private @Nullable Base base;

  private record Base(ObjectId commit, Map<String, Example> rows) {}

  /** {@code folder} holds the bare clone, and belongs to this object alone. */
  public BranchReader(
      String dataset, GitSettings settings, TargetInGit target, Path folder, DatasetReader reader) {
    this.dataset = dataset;
    this.watched = settings.branch();
    this.mirror = new GitMirror(settings, folder);
    this.reader = new CommitReader(settings, target, reader);
  }

  GitMirror mirror() {
    return mirror;
  }

  /**
   * Whether the watched branch holds all of this one, as after a merge or before a first commit.
   */
  boolean isMerged(ObjectId tip, ObjectId watchedTip) throws IOException {
    return mergeBase(tip, watchedTip).filter(tip::equals).isPresent();
  }

  /** Whether the watched branch went on for long after the last commit of this one. */
  boolean isStale(ObjectId tip, ObjectId watchedTip) throws IOException {
    Repository repository = mirror.repository();
    return repository.parseCommit(watchedTip).getCommitTime()
            - repository.parseCommit(tip).getCommitTime()
        > STALE.toSeconds();
  }

  private Optional<ObjectId> mergeBase(ObjectId one, ObjectId other) throws IOException {
    try (RevWalk walk = new RevWalk(mirror.repository())) {
      walk.setRevFilter(RevFilter.MERGE_BASE);
      walk.markStart(List.of(walk.parseCommit(one), walk.parseCommit(other)));
      return Optional.ofNullable(walk.next()).map(RevCommit::copy);
    }
  }

  /**
   * The entries for the dataset's log that make this tip's preview, over the rows of {@code held}.
   */
  List<Change> read(String branch, ObjectId tip, ObjectId held, Instant now) throws IOException {
    RevCommit commit = mirror.repository().parseCommit(tip);
    Origin origin = new Origin(Source.GIT, tip.name(), commit.getAuthorIdent().getName(), now);
    String run = Run.newId(now);
    List<Change> changes = new ArrayList<>();
    try {
      changes.addAll(changes(branch, commit, held, origin, run));
    } catch (InvalidInputException e) {
      PushedCommit unread =
          new PushedCommit(
              new TestedVersion(tip.name(), List.of(), branch),
              List.of(tip.name()),
              false,
              RowChanges.NONE);
      changes.add(
          new Preview.Started(
              dataset,
              origin,
              run,
              branch,
              unread,
              false,
              List.of(),
              Texts.shorten(String.valueOf(e.getMessage()), 4_000)));
    }
    changes.add(new Preview.Ended(dataset, run));
    return changes;
  }

  private List<Change> changes(
      String branch, RevCommit commit, ObjectId held, Origin origin, String run)
      throws IOException {
    Repository repository = mirror.repository();
    Dataset now = reader.rows(repository, commit, branch);
    ObjectId from = mergeBase(commit, held).orElse(held);
    CommitReader.Described target = reader.describeBranch(repository, branch, commit, from, held);
    List<String> warnings = new ArrayList<>(now.remarks().findingLines());
    if (target.rerun()
        && reader.targetDiffers(repository, from, held)
        && reader.targetDiffers(repository, held, commit)) {
      warnings.add(
          "The target has changed on %1$s too. Where both changed it, only this branch's version was tested. Merge %1$s into the branch to test them together."
              .formatted(watched));
    }
    Map<String, Example> unseen = new LinkedHashMap<>(rowsAt(from, warnings));
    if (now.rows().isEmpty() && !unseen.isEmpty()) {
      throw new InvalidInputException(
          "The branch holds no rows, and an empty source is refused. Put a row back.");
    }
    List<Example> touched = new ArrayList<>();
    List<String> added = new ArrayList<>();
    List<String> changed = new ArrayList<>();
    for (Example row : now.examples()) {
      Example before = unseen.remove(row.id());
      if (!row.equals(before)) {
        touched.add(row);
        (before == null ? added : changed).add(row.id());
      }
    }
    RowChanges rows =
        new RowChanges(
            RowChanges.Ids.of(added),
            RowChanges.Ids.of(changed),
            RowChanges.Ids.of(List.copyOf(unseen.keySet())));
    Map<String, List<String>> earlier = reader.earlierNotes(repository, commit, touched).byRow();
    List<Change> changes = new ArrayList<>();
    changes.add(
        new Preview.Started(
            dataset,
            origin,
            run,
            branch,
            target.commit().with(rows),
            target.rerun(),
            warnings,
            null));
    touched.forEach(
        row ->
            changes.add(
                new Preview.Row(
                    dataset, run, row.id(), row, earlier.getOrDefault(row.id(), List.of()))));
    unseen.keySet().forEach(id -> changes.add(new Preview.Row(dataset, run, id, null, List.of())));
    return changes;
  }

  /** A branch may be the one that mends a broken file, so a base that can't be read is no error. */
  private Map<String, Example> rowsAt(ObjectId commit, List<String> warnings) throws IOException {
    if (base == null || !base.commit().equals(commit)) {
      Map<String, Example> rows = new LinkedHashMap<>();
      try {
        reader
            .rows(mirror.repository(), mirror.repository().parseCommit(commit), watched)
            .examples()
            .forEach(row -> rows.put(row.id(), row));
      } catch (InvalidInputException e) {
        warnings.add(
            "The dataset can't be read where this branch left "
                + watched
                + ", so every row counts as added, and none as removed.");
        return Map.of();
      }
      base = new Base(commit, rows);
    }
    return base.rows();
  }

  @Override
  public void close() {
    mirror.close();
  }
}
