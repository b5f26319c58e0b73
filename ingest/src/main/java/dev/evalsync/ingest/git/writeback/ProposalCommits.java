package dev.evalsync.ingest.git.writeback;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.formats.RowAppender;
import dev.evalsync.ingest.RestClient;
import dev.evalsync.ingest.git.TreeFiles;
import dev.evalsync.schemas.events.EditEvent;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.rows.Example;
import java.io.IOException;
import java.net.URLDecoder;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.eclipse.jgit.errors.NoMergeBaseException;
import org.eclipse.jgit.lib.CommitBuilder;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectInserter;
import org.eclipse.jgit.lib.PersonIdent;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.merge.MergeStrategy;
import org.eclipse.jgit.merge.ThreeWayMerger;
import org.eclipse.jgit.revwalk.RevCommit;
import org.eclipse.jgit.revwalk.RevSort;
import org.eclipse.jgit.revwalk.RevWalk;

/** Makes write-back's commits, and queries their history. All state is in commit trailers. */
record ProposalCommits(Repository repository) {
  private static final String NAME = "evalsync";
  private static final String EMAIL = "evalsync@evalsync.invalid";
  private static final String STAMP = "Evalsync-Stamp";
  private static final String ROW = "Evalsync-Row";
  private static final String EDIT = "Evalsync-Edit";
  private static final String VERSION = "v1 ";
  private static final int MAX_COMMITS_SEARCHED = 50;

  /** {@code replaceable} stamps a commit whose only parent is the watched branch. */
  ObjectId make(
      ObjectId tree,
      List<RevCommit> parents,
      boolean replaceable,
      String text,
      DatasetTreeEditor editor,
      Instant now)
      throws IOException {
    StringBuilder message = new StringBuilder(text).append("\n\n");
    for (Example row : editor.written()) {
      String id = RestClient.encode(row.id());
      message.append(ROW + ": " + VERSION + RowAppender.contentHash(row) + " " + id + "\n");
    }
    for (EditEvent.Made edit : editor.edits()) {
      message.append(
          EDIT + ": " + VERSION + edit.key() + " " + RestClient.encode(edit.id()) + "\n");
    }
    if (replaceable) {
      message.append(STAMP + ": " + stamp(tree, parents.get(0)) + "\n");
    }
    PersonIdent self = new PersonIdent(NAME, EMAIL, now, ZoneOffset.UTC);
    CommitBuilder commit = new CommitBuilder();
    commit.setTreeId(tree);
    commit.setParentIds(parents);
    commit.setAuthor(self);
    commit.setCommitter(self);
    commit.setMessage(message.toString().strip() + "\n");
    try (ObjectInserter inserter = repository.newObjectInserter()) {
      ObjectId id = inserter.insert(commit);
      inserter.flush();
      return id;
    }
  }

  private static String stamp(ObjectId tree, ObjectId parent) {
    return VERSION + Hashes.sha256(tree.name() + parent.name()).substring(0, 16);
  }

  /** Whether the commit is evalsync's alone. Amending or rebasing it invalidates its stamp. */
  static boolean isReplaceable(RevCommit tip) {
    return tip.getParentCount() == 1
        && tip.getCommitterIdent().getEmailAddress().equals(EMAIL)
        && tip.getFooterLines(STAMP).contains(stamp(tip.getTree(), tip.getParent(0)));
  }

  /** The rows that evalsync added to a branch, each with the hash of its latest content. */
  Map<String, String> offered(ObjectId branch, ObjectId watched) throws IOException {
    Map<String, String> rows = new HashMap<>();
    trailers(ROW, branch, watched)
        .forEach(row -> rows.putIfAbsent(URLDecoder.decode(row.group(2), UTF_8), row.group(1)));
    return rows;
  }

  /** The keys of the edits that evalsync made on a branch. */
  Set<String> editsOffered(ObjectId branch, ObjectId watched) throws IOException {
    return trailers(EDIT, branch, watched).stream()
        .map(edit -> edit.group(1))
        .collect(Collectors.toSet());
  }

  /** The value and the row's id of each such trailer on a branch, newest first. */
  private List<MatchResult> trailers(String name, ObjectId branch, ObjectId watched)
      throws IOException {
    List<MatchResult> found = new ArrayList<>();
    Pattern trailer =
        Pattern.compile(
            "(?m)^" + name + ": " + VERSION + "(\\w+) ((?:[\\w.*-]|%\\p{XDigit}{2})++)$");
    try (RevWalk walk = new RevWalk(repository)) {
      walk.sort(RevSort.TOPO);
      walk.markStart(walk.parseCommit(branch));
      walk.markUninteresting(walk.parseCommit(watched));
      for (RevCommit commit = walk.next(); commit != null; commit = walk.next()) {
        trailer.matcher(commit.getFullMessage()).results().forEach(found::add);
      }
    }
    return found;
  }

  boolean isAncestor(ObjectId earlier, ObjectId later) throws IOException {
    try (RevWalk walk = new RevWalk(repository)) {
      return walk.isMergedInto(walk.parseCommit(earlier), walk.parseCommit(later));
    }
  }

  /** The merged tree, unless there is a conflict. */
  Optional<ObjectId> merge(ObjectId one, ObjectId other) throws IOException {
    ThreeWayMerger merger = MergeStrategy.RECURSIVE.newMerger(repository, true);
    try {
      return merger.merge(one, other) ? Optional.of(merger.getResultTreeId()) : Optional.empty();
    } catch (NoMergeBaseException e) {
      return Optional.empty();
    }
  }

  /** Whether a squash or a rebase brought all that the branch changes into the watched one. */
  boolean wasSquashedOrRebased(ObjectId branch, ObjectId watched, String path) throws IOException {
    try (RevWalk walk = new RevWalk(repository)) {
      walk.setRewriteParents(false);
      walk.setTreeFilter(TreeFiles.changesIn(path));
      walk.sort(RevSort.REVERSE);
      walk.markStart(walk.parseCommit(watched));
      walk.markUninteresting(walk.parseCommit(branch));
      RevCommit commit = walk.next();
      for (int i = 0; commit != null && i < MAX_COMMITS_SEARCHED; i++, commit = walk.next()) {
        if (merge(branch, commit).filter(commit.getTree()::equals).isPresent()) {
          return true;
        }
      }
      return false;
    }
  }

  /** Each file at or below {@code path} that differs, with its content before and after. */
  List<String> changes(ObjectId fromTree, ObjectId toTree, String path) throws IOException {
    return TreeFiles.diff(repository, fromTree, toTree, path).stream()
        .map(file -> file.getNewPath() + " " + file.getOldId().name() + file.getNewId().name())
        .toList();
  }
}
