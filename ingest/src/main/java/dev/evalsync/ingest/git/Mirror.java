package dev.evalsync.ingest.git;

import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Texts;
import java.io.IOException;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Set;
import org.eclipse.jgit.api.Git;
import org.eclipse.jgit.api.errors.GitAPIException;
import org.eclipse.jgit.api.errors.JGitInternalException;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.RefUpdate;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.lib.SubmoduleConfig;
import org.eclipse.jgit.storage.file.FileRepositoryBuilder;
import org.eclipse.jgit.transport.FetchResult;
import org.eclipse.jgit.transport.RefSpec;
import org.eclipse.jgit.transport.TagOpt;
import org.eclipse.jgit.transport.TrackingRefUpdate;
import org.eclipse.jgit.util.FileUtils;
import org.jspecify.annotations.Nullable;

/** A bare copy of one remote branch. It is a cache with one writer, and is made anew if damaged. */
final class Mirror implements AutoCloseable {
  private static final String WATCHED = "refs/evalsync/watched";
  private static final int TIMEOUT_SECONDS = 60;
  private static final Set<RefUpdate.Result> UPDATED =
      EnumSet.of(
          RefUpdate.Result.NEW,
          RefUpdate.Result.FORCED,
          RefUpdate.Result.FAST_FORWARD,
          RefUpdate.Result.NO_CHANGE);

  private final GitSettings settings;
  private final Path folder;
  private @Nullable Repository repository;

  Mirror(GitSettings settings, Path folder) {
    this.settings = settings;
    this.folder = folder;
  }

  Repository repository() throws IOException {
    if (repository == null) {
      Repository opened = new FileRepositoryBuilder().setGitDir(folder.toFile()).setBare().build();
      if (!opened.getObjectDatabase().exists()) {
        opened.create(true);
        // Collecting in the background could take packs from under a read.
        opened.getConfig().setBoolean("gc", null, "autoDetach", false);
        opened.getConfig().save();
      }
      repository = opened;
    }
    return repository;
  }

  /** Fetches the branch and returns its tip, wherever it has moved. */
  ObjectId fetch() throws IOException {
    String branch = Constants.R_HEADS + settings.branch();
    FetchResult result;
    try {
      result =
          Git.wrap(repository())
              .fetch()
              .setRemote(settings.url())
              .setRefSpecs(new RefSpec("+" + branch + ":" + WATCHED))
              .setTagOpt(TagOpt.NO_TAGS)
              .setRecurseSubmodules(SubmoduleConfig.FetchRecurseSubmodulesMode.NO)
              .setTimeout(TIMEOUT_SECONDS)
              .call();
    } catch (GitAPIException | JGitInternalException e) {
      String why = Texts.rootMessage(e).replace(settings.url(), settings.shownUrl());
      throw new CannotFinishException(
          "Can't fetch branch "
              + settings.branch()
              + " of "
              + settings.shownUrl()
              + ": "
              + why
              + " Check git.url and git.branch.");
    }
    // A refused update does not make the fetch fail.
    for (TrackingRefUpdate update : result.getTrackingRefUpdates()) {
      if (!UPDATED.contains(update.getResult())) {
        throw new IOException("the local branch could not be moved: " + update.getResult());
      }
    }
    return result.getAdvertisedRef(branch).getObjectId();
  }

  /** Throws the copy away; the next fetch makes a new one. */
  void discard() throws IOException {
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
