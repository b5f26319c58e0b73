package dev.evalsync.ingest.hosts;

import dev.evalsync.ingest.git.GitSource;
import dev.evalsync.ingest.reply.DashboardLinks;
import dev.evalsync.schemas.CannotFinishException;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Marks a commit as failed if its dataset can't be read, since no run starts for it. The source
 * reports the commit at every poll, so a status that could not be sent is retried then.
 */
public final class UnreadableCommits implements GitSource.UnreadableListener {
  private final String dataset;
  private final CommitStatuses.Watched watched;
  private final DashboardLinks links;
  private final Executor background;
  private final AtomicReference<String> lastReported = new AtomicReference<>("");

  /** The status is sent on {@code background}, so that a slow host does not delay the next poll. */
  public UnreadableCommits(
      String dataset, CommitStatuses.Watched watched, DashboardLinks links, Executor background) {
    this.dataset = dataset;
    this.watched = watched;
    this.links = links;
    this.background = background;
  }

  @Override
  public void commitUnreadable(String commit, String why) {
    if (lastReported.getAndSet(commit).equals(commit)) {
      return;
    }

    background.execute(
        () -> {
          try {
            watched.report(
                dataset,
                commit,
                watched.branch(),
                StatusText.unreadable(why),
                links.dataset(dataset));
          } catch (CannotFinishException shownByTheAlert) {
            lastReported.compareAndSet(commit, "");
          }
        });
  }
}
