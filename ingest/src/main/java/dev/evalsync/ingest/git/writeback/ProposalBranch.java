package dev.evalsync.ingest.git.writeback;

import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.ingest.git.EarlierNotes;
import dev.evalsync.ingest.git.GitMirror;
import dev.evalsync.ingest.git.GitSettings;
import dev.evalsync.ingest.git.NoteHistory;
import dev.evalsync.ingest.hosts.GitHost;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.rows.Example;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.revwalk.RevCommit;
import org.jspecify.annotations.Nullable;

/**
 * A dataset's {@code evalsync/…} branch. While it holds evalsync's commit alone, it is made anew on
 * the watched branch. Once a person has pushed to it, it only grows.
 *
 * <p>All is worked out from the remote and the rows, and a push succeeds only if the branch is
 * where it was seen. So several processes may do this at once, and any may crash at any point.
 */
public final class ProposalBranch implements AutoCloseable {
  private final String name;
  private final String title;
  private final GitSettings settings;
  private final Fields fields;
  private final Rule rule;
  private final Clock clock;
  private final GitMirror mirror;
  private final NoteHistory history;
  private @Nullable Settled settled;

  /** The sync rule. */
  public interface Rule {
    Example apply(Example row, List<String> earlierNotes);
  }

  /**
   * How the branch stands.
   *
   * @param request absent if there is nothing to merge
   * @param problems what was left out, and why
   */
  public record Standing(Optional<GitHost.Request> request, List<String> problems) {}

  private record Settled(GitMirror.Tips tips, List<Example> rows, Standing standing) {}

  /** What to build on. {@code conflict} says that the watched branch could not be merged in. */
  private record Base(ObjectId tree, List<RevCommit> parents, boolean conflict) {}

  /** {@code folder} holds a bare clone, and belongs to this object alone. */
  public ProposalBranch(
      String dataset, GitSettings settings, Fields fields, Rule rule, Path folder, Clock clock) {
    this.name = nameFor(dataset);
    this.title = "Update the " + dataset + " dataset";
    this.settings = settings;
    this.fields = fields;
    this.rule = rule;
    this.clock = clock;
    this.mirror = new GitMirror(settings, folder);
    this.history = new NoteHistory(new DatasetReader(fields));
    if (name.equals(settings.branch())) {
      throw new InvalidInputException(
          "Dataset "
              + dataset
              + " watches the branch that git.write_back pushes to. Watch another.");
    }
  }

  /** A ref takes fewer dots than a dataset's name, and a name has no plus. */
  private static String nameFor(String dataset) {
    return GitMirror.OWN_BRANCHES + dataset.replaceAll("^\\.|\\.(?=\\.|$|lock$)", "+");
  }

  /**
   * Brings the branch up to date.
   *
   * @return nothing, if that must be tried again: the branch moved meanwhile, or the watched one
   *     can't be read, which its source reports
   */
  public Optional<Standing> update(Supplier<List<Example>> fromSlack) {
    return mirror.use(() -> attempt(fromSlack));
  }

  private Optional<Standing> attempt(Supplier<List<Example>> fromSlack) throws IOException {
    GitMirror.Tips tips;
    try {
      tips = mirror.fetchWith(name);
    } catch (CannotFinishException reportedByTheSource) {
      return Optional.empty();
    }
    // Asked after the fetch, so these are no older than the rows that another process pushed.
    List<Example> rows = fromSlack.get();
    if (settled != null && settled.tips.equals(tips) && settled.rows.equals(rows)) {
      return Optional.of(settled.standing);
    }
    Repository repository = mirror.repository();
    RevCommit watched = repository.parseCommit(tips.watched());
    DatasetTreeEditor onWatched;
    try {
      onWatched = new DatasetTreeEditor(repository, watched.getTree(), settings.path(), fields);
    } catch (InvalidInputException reportedByTheSource) {
      return Optional.empty();
    }
    ProposalCommits commits = new ProposalCommits(repository);
    Optional<RevCommit> unmerged = Optional.empty();
    if (tips.own().isPresent() && !commits.isAncestor(tips.own().get(), watched)) {
      unmerged = Optional.of(repository.parseCommit(tips.own().get()));
    }
    Optional<Settled> result =
        unmerged.isEmpty() || ProposalCommits.isReplaceable(unmerged.get())
            ? remake(tips, unmerged, onWatched, rows)
            : extend(tips, unmerged.get(), onWatched, rows);
    settled = result.orElse(null);
    return result.map(Settled::standing);
  }

  private Optional<Settled> remake(
      GitMirror.Tips tips,
      Optional<RevCommit> unmerged,
      DatasetTreeEditor draft,
      List<Example> rows)
      throws IOException {
    Repository repository = mirror.repository();
    ProposalCommits commits = new ProposalCommits(repository);
    RevCommit watched = repository.parseCommit(tips.watched());
    ObjectId tree = fill(draft, watched, rows, Map.of());
    if (tree.equals(watched.getTree())) {
      Optional<ObjectId> tip = unmerged.isPresent() ? Optional.empty() : tips.own();
      return settle(tips, tip, rows, new Standing(Optional.empty(), draft.problems()));
    }
    ProposalSummary summary = ProposalSummary.between(draft.original(), draft.rows());
    // A commit elsewhere in the repository is no reason to set off the host's checks again.
    ObjectId tip =
        unmerged.isPresent() && stillProposes(unmerged.get(), watched, tree)
            ? unmerged.get()
            : commits.make(
                tree,
                List.of(watched),
                true,
                title + "\n\n" + summary.sentence(),
                draft.written(),
                clock.instant());
    return settle(
        tips,
        Optional.of(tip),
        rows,
        new Standing(Optional.of(request(tip, summary)), draft.problems()));
  }

  private boolean stillProposes(RevCommit own, RevCommit watched, ObjectId tree)
      throws IOException {
    ProposalCommits commits = new ProposalCommits(mirror.repository());
    RevCommit parent = mirror.repository().parseCommit(own.getParent(0));
    return commits.isAncestor(parent, watched)
        && commits
            .changes(parent.getTree(), own.getTree(), "")
            .equals(commits.changes(watched.getTree(), tree, ""));
  }

  private Optional<Settled> extend(
      GitMirror.Tips tips, RevCommit own, DatasetTreeEditor onWatched, List<Example> rows)
      throws IOException {
    Repository repository = mirror.repository();
    ProposalCommits commits = new ProposalCommits(repository);
    RevCommit watched = repository.parseCommit(tips.watched());
    Base base = base(commits, own, watched);
    DatasetTreeEditor draft;
    try {
      draft = new DatasetTreeEditor(repository, base.tree, settings.path(), fields);
    } catch (InvalidInputException e) {
      throw new InvalidInputException(
          "Branch " + name + " can't be read. Mend it, or delete it. " + e.getMessage(), e);
    }
    ObjectId tree = fill(draft, watched, rows, commits.offered(own, watched));
    List<String> problems = new ArrayList<>(draft.problems());
    if (base.conflict) {
      problems.add(
          "Branch %s has a person's commits, and conflicts with %s. Merge %s into it, or delete it."
              .formatted(name, settings.branch(), settings.branch()));
    }
    if (tree.equals(watched.getTree())) {
      return settle(tips, tips.own(), rows, new Standing(Optional.empty(), problems));
    }
    ObjectId tip =
        tree.equals(own.getTree()) && base.parents.size() == 1
            ? own
            : commits.make(tree, base.parents, false, title, draft.written(), clock.instant());
    ProposalSummary summary = ProposalSummary.between(onWatched.original(), draft.rows());
    return settle(
        tips, Optional.of(tip), rows, new Standing(Optional.of(request(tip, summary)), problems));
  }

  private Base base(ProposalCommits commits, RevCommit own, RevCommit watched) throws IOException {
    if (commits.wasTakenIn(own, watched, settings.path())) {
      return new Base(watched.getTree(), List.of(own, watched), false);
    }
    Optional<ObjectId> merged = commits.merge(own, watched);
    return merged.isPresent()
            && !commits.changes(own.getTree(), merged.get(), settings.path()).isEmpty()
        ? new Base(merged.get(), List.of(own, watched), false)
        : new Base(own.getTree(), List.of(own), merged.isEmpty());
  }

  private ObjectId fill(
      DatasetTreeEditor draft, RevCommit watched, List<Example> rows, Map<String, String> offered)
      throws IOException {
    EarlierNotes earlier =
        history.find(mirror.repository(), watched, settings.path(), draft.original());
    draft.sync(row -> rule.apply(row, earlier.of(row.id())));
    draft.add(rows, offered);
    return draft.store();
  }

  private GitHost.Request request(ObjectId tip, ProposalSummary summary) {
    return new GitHost.Request(name, tip.name(), settings.branch(), title, summary.markdown());
  }

  private Optional<Settled> settle(
      GitMirror.Tips seen, Optional<ObjectId> tip, List<Example> rows, Standing standing)
      throws IOException {
    return tip.equals(seen.own()) || mirror.push(name, seen.own(), tip)
        ? Optional.of(new Settled(new GitMirror.Tips(seen.watched(), tip), rows, standing))
        : Optional.empty();
  }

  @Override
  public void close() {
    mirror.close();
  }
}
