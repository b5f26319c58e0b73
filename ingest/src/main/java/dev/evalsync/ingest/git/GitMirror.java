package dev.evalsync.ingest.git;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Texts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.eclipse.jgit.api.Git;
import org.eclipse.jgit.api.errors.GitAPIException;
import org.eclipse.jgit.api.errors.JGitInternalException;
import org.eclipse.jgit.errors.CorruptObjectException;
import org.eclipse.jgit.errors.MissingObjectException;
import org.eclipse.jgit.errors.NotSupportedException;
import org.eclipse.jgit.errors.TransportException;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.NullProgressMonitor;
import org.eclipse.jgit.lib.ObjectDatabase;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Ref;
import org.eclipse.jgit.lib.RefUpdate.Result;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.lib.StoredConfig;
import org.eclipse.jgit.storage.file.FileRepositoryBuilder;
import org.eclipse.jgit.transport.FetchResult;
import org.eclipse.jgit.transport.RefSpec;
import org.eclipse.jgit.transport.RemoteRefUpdate;
import org.eclipse.jgit.transport.TagOpt;
import org.eclipse.jgit.transport.TrackingRefUpdate;
import org.eclipse.jgit.transport.Transport;
import org.eclipse.jgit.util.FileUtils;
import org.jspecify.annotations.Nullable;

/**
 * A bare copy of the watched branch. It is a cache with one writer, and is made anew if damaged.
 */
public final class GitMirror implements AutoCloseable {
  /** The prefix of the only branches that may be pushed to. */
  public static final String OWN_BRANCHES = "evalsync/";

  private static final String WATCHED = "refs/evalsync/watched";

  private static final int PACKS_WHEN_IDLE = 50;
  private static final int PACKS_WHEN_BUSY = 250;
  private static final Set<Result> UPDATED =
      Set.of(Result.NEW, Result.FORCED, Result.FAST_FORWARD, Result.NO_CHANGE);

  private final GitSettings settings;
  private final GitRemote remote;
  private final Path folder;
  private @Nullable Repository repository;

  /** The tips of the watched branch and of one of evalsync's own, at one moment. */
  public record Tips(ObjectId watched, Optional<ObjectId> own) {}

  /** Work on the mirror. It must begin with a fetch, since it may be repeated on a new mirror. */
  public interface Work<T> {
    T run() throws IOException;
  }

  /** {@code folder} belongs to this object alone. */
  public GitMirror(GitSettings settings, Path folder) {
    this.settings = settings;
    this.remote = new GitRemote(settings);
    this.folder = folder;
  }

  /** Does the work, and if that finds the copy damaged, does it again on a new one. */
  public <T> T use(Work<T> work) {
    try {
      try {
        return work.run();
      } catch (IOException damaged) {
        discard();
        return work.run();
      }
    } catch (IOException e) {
      throw new CannotFinishException(
          "The local copy of " + settings.shownUrl() + " can't be used: " + Texts.rootMessage(e),
          e);
    }
  }

  public Repository repository() throws IOException {
    if (repository == null) {
      NoUserConfig.install();
      Repository opened = new FileRepositoryBuilder().setGitDir(folder.toFile()).setBare().build();
      if (!opened.getObjectDatabase().exists()) {
        // A crash may have left half a repository.
        discard();
        opened.create(true);
        // JGit's own collection keeps old packs for an hour, and so would run again at each fetch.
        StoredConfig config = opened.getConfig();
        config.setInt("gc", null, "auto", 0);
        config.setInt("gc", null, "autoPackLimit", 0);
        // Even so, its background check leaves a lock file that races with deleting the folder.
        config.setBoolean("gc", null, "autoDetach", false);
        config.setString("gc", null, "prunePackExpire", "now");
        config.setBoolean("pack", null, "buildBitmaps", false);
        config.save();
      }
      repository = opened;
    }
    return repository;
  }

  /** Fetches the watched branch and returns its tip, wherever it has moved. */
  ObjectId fetch() throws IOException {
    return watchedTip(fetch(List.of(watched())));
  }

  /** Fetches the watched branch and {@code own}, which need not exist. */
  public Tips fetchWith(String own) throws IOException {
    // Fetching a missing branch by name fails, while a pattern may match nothing.
    RefSpec all = new RefSpec("+" + Constants.R_HEADS + OWN_BRANCHES + "*:refs/evalsync/own/*");
    FetchResult result = fetch(List.of(watched(), all));
    Ref ownTip = result.getAdvertisedRef(Constants.R_HEADS + own);
    return new Tips(watchedTip(result), Optional.ofNullable(ownTip).map(Ref::getObjectId));
  }

  /** Fetches every branch, and returns their tips by name. The watched one is among them. */
  public Map<String, ObjectId> fetchAll() throws IOException {
    Map<String, ObjectId> tips = new TreeMap<>();
    for (Ref ref :
        fetch(List.of(watched(), new RefSpec("+" + Constants.R_HEADS + "*:refs/evalsync/all/*")))
            .getAdvertisedRefs()) {
      if (ref.getName().startsWith(Constants.R_HEADS)) {
        tips.put(
            ref.getName().substring(Constants.R_HEADS.length()), requireNonNull(ref.getObjectId()));
      }
    }
    return tips;
  }

  private RefSpec watched() {
    return new RefSpec("+" + Constants.R_HEADS + settings.branch() + ":" + WATCHED);
  }

  private ObjectId watchedTip(FetchResult result) {
    return requireNonNull(
        result.getAdvertisedRef(Constants.R_HEADS + settings.branch()).getObjectId());
  }

  private FetchResult fetch(List<RefSpec> branches) throws IOException {
    // Check the local refs first. During a fetch, local damage would look like the remote's fault.
    for (Ref ref : repository().getRefDatabase().getRefs()) {
      repository().parseCommit(ref.getObjectId());
    }
    FetchResult result;
    try (Transport transport = remote.open(repository())) {
      transport.setTagOpt(TagOpt.NO_TAGS);
      transport.setRemoveDeletedRefs(branches.size() > 1);
      result = transport.fetch(NullProgressMonitor.INSTANCE, branches);
      recordShallowCommits();
    } catch (TransportException | NotSupportedException e) {
      if (e.getCause() instanceof MissingObjectException
          || e.getCause() instanceof CorruptObjectException) {
        throw e;
      }
      throw remote.fetchFailure(repository(), e);
    }
    // A refused update does not make the fetch fail.
    for (TrackingRefUpdate update : result.getTrackingRefUpdates()) {
      if (!UPDATED.contains(update.getResult())) {
        throw new IOException("the local branch could not be moved: " + update.getResult());
      }
    }
    repackAbove(result.getTrackingRefUpdates().isEmpty() ? PACKS_WHEN_IDLE : PACKS_WHEN_BUSY);
    return result;
  }

  /** Each fetch adds a pack file. This joins them once there are more than {@code limit}. */
  private void repackAbove(int limit) throws IOException {
    try (Stream<Path> files = Files.list(folder.resolve("objects").resolve("pack"))) {
      if (files.filter(file -> file.toString().endsWith(".pack")).count() > limit) {
        Git.wrap(repository()).gc().call();
      }
    } catch (GitAPIException | JGitInternalException e) {
      throw new IOException(e);
    }
  }

  /**
   * Moves one of evalsync's own branches, or with no {@code to} deletes it.
   *
   * @return false, with nothing changed, if the branch is no longer at {@code from}
   */
  public boolean push(String own, Optional<ObjectId> from, Optional<ObjectId> to)
      throws IOException {
    if (!own.startsWith(OWN_BRANCHES) || own.equals(settings.branch())) {
      throw new IllegalArgumentException(own + " is not evalsync's to push to");
    }
    String source = to.map(ObjectId::name).orElse(null);
    ObjectId expected = from.orElse(ObjectId.zeroId());
    RemoteRefUpdate update =
        new RemoteRefUpdate(repository(), source, Constants.R_HEADS + own, true, null, expected);
    String doing = "push branch " + own + " to";
    String advice = "Give the token or key the right to push to this branch.";
    try (Transport transport = remote.open(repository())) {
      transport.push(NullProgressMonitor.INSTANCE, List.of(update));
    } catch (TransportException | NotSupportedException e) {
      throw remote.failure(doing, e, advice);
    }
    if (EnumSet.of(RemoteRefUpdate.Status.OK, RemoteRefUpdate.Status.UP_TO_DATE)
        .contains(update.getStatus())) {
      return true;
    }
    // A race that is lost on the server is reported like any other refusal.
    if (!fetchWith(own).own().equals(from)) {
      return false;
    }
    String why = requireNonNullElse(update.getMessage(), update.getStatus().name());
    throw remote.failure(doing, new IOException(why), advice);
  }

  /**
   * Begins a push and sends nothing. A server demands the right to write before it lists its
   * branches for one.
   */
  public void checkPushAccess() throws IOException {
    try (Transport transport = remote.open(repository())) {
      transport.openPush().close();
    } catch (TransportException | NotSupportedException e) {
      throw remote.failure(
          "push to", e, "Give the token or key the right to push, or turn write_back off.");
    }
  }

  private void recordShallowCommits() throws IOException {
    ObjectDatabase objects = repository().getObjectDatabase();
    Set<ObjectId> ends = new HashSet<>(objects.getShallowCommits());
    for (ObjectId end : remote.localShallowCommits()) {
      if (objects.has(end)) {
        ends.add(end);
      }
    }
    if (!ends.equals(objects.getShallowCommits())) {
      objects.setShallowCommits(ends);
    }
  }

  /** Throws the copy away; the next fetch makes a new one. */
  private void discard() throws IOException {
    close();
    FileUtils.delete(folder.toFile(), FileUtils.RECURSIVE | FileUtils.SKIP_MISSING);
  }

  @Override
  public void close() {
    if (repository != null) {
      repository.close();
      repository = null;
    }
  }
}
