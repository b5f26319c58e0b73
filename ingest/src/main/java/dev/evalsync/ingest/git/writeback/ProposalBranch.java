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
import java.util.Set;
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
  private @Nullable LastUpdate lastUpdate;

  /** The sync rule. */
  public interface Rule {
    Example apply(Example row, List<String> earlierNotes);
  }

  /**
   * The state of the branch after an update.
   *
   * @param request absent if there is nothing to merge
   * @param problems what was left out, and why
   */
  public record State(Optional<GitHost.Request> request, List<String> problems) {}

  private record LastUpdate(GitMirror.Tips tips, Pending pending, State state) {}

  /** The base of the next commit. {@code conflict} says that merging the watched branch failed. */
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
          "Dataset %s watches the branch that git.write_back pushes to. Watch another."
              .formatted(dataset));
    }
  }

  /** Replaces the dots that git forbids in a ref with a plus, which no dataset's name has. */
  private static String nameFor(String dataset) {
    return GitMirror.OWN_BRANCHES + dataset.replaceAll("^\\.|\\.(?=\\.|$|lock$)", "+");
  }

  /**
   * Brings the branch up to date.
   *
   * @return nothing, if that must be tried again: the branch moved meanwhile, or the watched one
   *     can't be read, which its source reports
   */
  public Optional<State> update(Supplier<Pending> reader) {
    return mirror.use(() -> attempt(reader));
  }

  private Optional<State> attempt(Supplier<Pending> reader) throws IOException {
    GitMirror.Tips tips;
    try {
      tips = mirror.fetchWith(name);
    } catch (CannotFinishException reportedByTheSource) {
      return Optional.empty();
    }
    // Read after the fetch, so that they are no older than the rows that another process pushed.
    Pending pending = reader.get();
    if (lastUpdate != null && lastUpdate.tips.equals(tips) && lastUpdate.pending.equals(pending)) {
      return Optional.of(lastUpdate.state);
    }
    Optional<LastUpdate> result = new Attempt(tips, pending).run();
    lastUpdate = result.orElse(null);
    return result.map(LastUpdate::state);
  }

  /** One attempt to update the branch, given the remote's tips and what is pending. */
  private final class Attempt {
    private final GitMirror.Tips tips;
    private final Pending pending;
    private final Repository repository;
    private final ProposalCommits commits;
    private final RevCommit watched;

    Attempt(GitMirror.Tips tips, Pending pending) throws IOException {
      this.tips = tips;
      this.pending = pending;
      this.repository = mirror.repository();
      this.commits = new ProposalCommits(repository);
      this.watched = repository.parseCommit(tips.watched());
    }

    Optional<LastUpdate> run() throws IOException {
      DatasetTreeEditor onWatched;
      try {
        onWatched = edit(watched.getTree());
      } catch (InvalidInputException reportedByTheSource) {
        return Optional.empty();
      }
      if (tips.own().isEmpty() || commits.isAncestor(tips.own().get(), watched)) {
        return recreate(Optional.empty(), onWatched);
      }
      RevCommit unmerged = repository.parseCommit(tips.own().get());
      return ProposalCommits.isReplaceable(unmerged)
          ? recreate(Optional.of(unmerged), onWatched)
          : extend(unmerged, onWatched);
    }

    /**
     * Makes the branch one commit on top of the watched branch, or deletes it if nothing is left.
     */
    private Optional<LastUpdate> recreate(Optional<RevCommit> unmerged, DatasetTreeEditor editor)
        throws IOException {
      ObjectId tree = applyChanges(editor, Map.of(), Set.of());
      if (tree.equals(watched.getTree())) {
        Optional<ObjectId> tip = unmerged.isPresent() ? Optional.empty() : tips.own();
        return push(tip, new State(Optional.empty(), editor.problems()));
      }
      ProposalSummary summary = ProposalSummary.between(editor.original(), editor.rows());
      String message = title + "\n\n" + summary.sentence();
      // Keeping the commit spares the host's checks when only other files have changed.
      ObjectId tip =
          unmerged.isPresent() && stillProposes(unmerged.get(), tree)
              ? unmerged.get()
              : commits.make(tree, List.of(watched), true, message, editor, clock.instant());
      return propose(tip, summary, editor.problems());
    }

    private boolean stillProposes(RevCommit own, ObjectId tree) throws IOException {
      RevCommit parent = repository.parseCommit(own.getParent(0));
      return commits.isAncestor(parent, watched)
          && commits
              .changes(parent.getTree(), own.getTree(), "")
              .equals(commits.changes(watched.getTree(), tree, ""));
    }

    /** Adds a commit to a branch that a person has pushed to. */
    private Optional<LastUpdate> extend(RevCommit own, DatasetTreeEditor onWatched)
        throws IOException {
      Base base = base(own);
      DatasetTreeEditor editor;
      try {
        editor = edit(base.tree);
      } catch (InvalidInputException e) {
        throw new InvalidInputException(
            "Branch " + name + " can't be read. Mend it, or delete it. " + e.getMessage(), e);
      }
      ObjectId tree =
          applyChanges(editor, commits.offered(own, watched), commits.editsOffered(own, watched));
      List<String> problems = new ArrayList<>(editor.problems());
      if (base.conflict) {
        problems.add(
            "Branch %s has a person's commits, and conflicts with %s. Merge %s into it, or delete it."
                .formatted(name, settings.branch(), settings.branch()));
      }
      if (tree.equals(watched.getTree())) {
        return push(tips.own(), new State(Optional.empty(), problems));
      }
      ObjectId tip =
          tree.equals(own.getTree()) && base.parents.size() == 1
              ? own
              : commits.make(tree, base.parents, false, title, editor, clock.instant());
      return propose(tip, ProposalSummary.between(onWatched.original(), editor.rows()), problems);
    }

    private Base base(RevCommit own) throws IOException {
      if (commits.wasSquashedOrRebased(own, watched, settings.path())) {
        return new Base(watched.getTree(), List.of(own, watched), false);
      }
      Optional<ObjectId> merged = commits.merge(own, watched);
      return merged.isPresent()
              && !commits.changes(own.getTree(), merged.get(), settings.path()).isEmpty()
          ? new Base(merged.get(), List.of(own, watched), false)
          : new Base(own.getTree(), List.of(own), merged.isEmpty());
    }

    private DatasetTreeEditor edit(ObjectId tree) throws IOException {
      return new DatasetTreeEditor(repository, tree, settings.path(), fields);
    }

    /**
     * Makes the edits, syncs the criteria, adds the rows from Slack, and returns the resulting
     * tree.
     */
    private ObjectId applyChanges(
        DatasetTreeEditor editor, Map<String, String> offered, Set<String> editsOffered)
        throws IOException {
      EarlierNotes earlier = history.find(repository, watched, settings.path(), editor.original());
      // An edit is made only once on a branch, so what a person then did to it there stands.
      editor.edit(
          pending.edits().stream().filter(edit -> !editsOffered.contains(edit.key())).toList());
      editor.sync(row -> rule.apply(row, earlier.of(row.id())));
      editor.add(pending.rows(), offered);
      return editor.store();
    }

    private Optional<LastUpdate> propose(
        ObjectId tip, ProposalSummary summary, List<String> problems) throws IOException {
      GitHost.Request request =
          new GitHost.Request(name, tip.name(), settings.branch(), title, summary.markdown());
      return push(Optional.of(tip), new State(Optional.of(request), problems));
    }

    /** Moves the branch to {@code tip}. The result is empty if someone else moved it first. */
    private Optional<LastUpdate> push(Optional<ObjectId> tip, State state) throws IOException {
      return tip.equals(tips.own()) || mirror.push(name, tips.own(), tip)
          ? Optional.of(new LastUpdate(new GitMirror.Tips(tips.watched(), tip), pending, state))
          : Optional.empty();
    }
  }

  @Override
  public void close() {
    mirror.close();
  }
}
