package dev.evalsync.ingest.git;

import dev.evalsync.formats.DatasetReader;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Notes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.eclipse.jgit.diff.DiffEntry;
import org.eclipse.jgit.diff.RenameDetector;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.revwalk.RevCommit;
import org.eclipse.jgit.revwalk.RevWalk;
import org.eclipse.jgit.treewalk.TreeWalk;
import org.jspecify.annotations.Nullable;

/**
 * Searches a dataset's commits for the notes that copies were made from. It stops once every copy
 * is explained, and remembers what it has read, so that a push costs only its own commits.
 */
public final class NoteHistory {
  private static final int MAX_COMMITS = 1000;
  private static final String SHALLOW =
      "this is a shallow clone. Run 'git fetch --unshallow', or check out with fetch-depth: 0";

  private record Note(String row, String hash) {}

  private record Version(String path, ObjectId blob) {}

  private final DatasetReader reader;
  private final Set<Note> notes = new HashSet<>();
  private final Set<Version> filesRead = new HashSet<>();

  /** A commit whose history has been searched as far as it can be. */
  private @Nullable ObjectId searched;

  private Optional<String> gap = Optional.empty();

  public NoteHistory(DatasetReader reader) {
    this.reader = reader;
  }

  /** Records the notes of files that the caller has read already. */
  void learn(List<TreeFiles.Entry> files, List<Example> rows) {
    files.forEach(file -> filesRead.add(new Version(file.below(), file.blob())));
    rows.forEach(this::learn);
  }

  private void learn(Example row) {
    row.note().ifPresent(note -> notes.add(new Note(row.id(), Notes.hash(note))));
  }

  /** Looks only for rows with an {@link Example#unexplainedCopy}. */
  public EarlierNotes find(Repository repository, ObjectId tip, String path, List<Example> rows)
      throws IOException {
    List<Note> copies = new ArrayList<>();
    rows.forEach(
        row -> row.unexplainedCopy().ifPresent(hash -> copies.add(new Note(row.id(), hash))));
    Set<Note> unmatched = new HashSet<>(copies);
    unmatched.removeIf(notes::contains);
    if (!unmatched.isEmpty()) {
      search(repository, tip, path, unmatched);
    }
    if (!unmatched.isEmpty()) {
      searched = tip.copy();
      if (!repository.getObjectDatabase().getShallowCommits().isEmpty()) {
        gap = Optional.of(SHALLOW);
      }
    }
    Map<String, List<String>> found = new HashMap<>();
    copies.stream()
        .filter(notes::contains)
        .forEach(copy -> found.put(copy.row, List.of(copy.hash)));
    return new EarlierNotes(found, unmatched.isEmpty() ? Optional.empty() : gap);
  }

  private void search(Repository repository, ObjectId tip, String path, Set<Note> unmatched)
      throws IOException {
    Map<ObjectId, String> formerPaths = new LinkedHashMap<>();
    try (RevWalk walk = new RevWalk(repository)) {
      walk.setRetainBody(false);
      walk.setRewriteParents(false);
      walk.setTreeFilter(TreeFiles.changesIn(path));
      walk.markStart(walk.parseCommit(tip));
      if (searched != null && repository.getObjectDatabase().has(searched)) {
        walk.markUninteresting(walk.parseCommit(searched));
      }
      int commits = 0;
      for (RevCommit commit = walk.next(); commit != null; commit = walk.next()) {
        if (++commits > MAX_COMMITS) {
          String last = Texts.count(MAX_COMMITS, "commit");
          gap = Optional.of("only the dataset's last " + last + " are searched");
          return;
        }
        for (TreeFiles.Entry file : TreeFiles.list(repository, commit.getTree(), path)) {
          if (file.isRegular() && filesRead.add(new Version(file.below(), file.blob()))) {
            reader.salvage(List.of(file.open(repository)), this::learn);
          }
        }
        unmatched.removeIf(notes::contains);
        if (unmatched.isEmpty()) {
          return;
        }
        if (commit.getParentCount() == 1 && !path.isEmpty()) {
          RevCommit parent = walk.parseCommit(commit.getParent(0));
          formerPath(repository, parent, commit, path)
              .ifPresent(former -> formerPaths.put(parent.copy(), former));
        }
      }
    }
    for (Map.Entry<ObjectId, String> former : formerPaths.entrySet()) {
      searched = null;
      search(repository, former.getKey(), former.getValue(), unmatched);
    }
  }

  /** Where the dataset was, if this commit moved it to {@code path}. */
  private static Optional<String> formerPath(
      Repository repository, RevCommit parent, RevCommit commit, String path) throws IOException {
    try (TreeWalk before = TreeWalk.forPath(repository, path, parent.getTree())) {
      if (before != null) {
        return Optional.empty();
      }
    }
    RenameDetector renames = new RenameDetector(repository);
    renames.addAll(TreeFiles.diff(repository, parent.getTree(), commit.getTree(), ""));
    for (DiffEntry change : renames.compute()) {
      String now = change.getNewPath();
      String old = change.getOldPath();
      if (change.getChangeType() == DiffEntry.ChangeType.RENAME
          && (now.equals(path) || now.startsWith(path + "/"))) {
        String below = now.substring(path.length());
        return Optional.of(
            old.endsWith(below) ? old.substring(0, old.length() - below.length()) : old);
      }
    }
    return Optional.empty();
  }
}
