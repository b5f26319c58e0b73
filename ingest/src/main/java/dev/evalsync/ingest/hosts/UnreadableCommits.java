package dev.evalsync.ingest.hosts;

import dev.evalsync.ingest.git.GitSource;
import dev.evalsync.ingest.reply.DashboardLinks;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Texts;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Fails a commit whose dataset can't be read, which starts no run. The source comes across it at
 * every look, so a status that could not be sent is tried again then, also after a restart.
 */
public final class UnreadableCommits implements GitSource.Rejections {
  private final String dataset;
  private final CommitStatuses.Watched watched;
  private final DashboardLinks links;
  private final Executor background;
  private final AtomicReference<String> told = new AtomicReference<>("");

  /** With {@code background}, a slow host does not hold up the push that mends the fault. */
  public UnreadableCommits(
      String dataset, CommitStatuses.Watched watched, DashboardLinks links, Executor background) {
    this.dataset = dataset;
    this.watched = watched;
    this.links = links;
    this.background = background;
  }

  @Override
  public void rejected(String commit, String why) {
    if (told.getAndSet(commit).equals(commit)) {
      return;
    }
    String text = "The dataset can't be read: " + Texts.oneLine(why);
    background.execute(
        () -> {
          try {
            watched.report(dataset, commit, GitHost.State.FAILED, text, links.dataset(dataset));
          } catch (CannotFinishException shownByTheAlert) {
            told.compareAndSet(commit, "");
          }
        });
  }
}
