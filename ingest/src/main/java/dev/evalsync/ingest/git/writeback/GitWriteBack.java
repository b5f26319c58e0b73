package dev.evalsync.ingest.git.writeback;

import dev.evalsync.ingest.hosts.GitHost;
import dev.evalsync.ingest.reply.Alert;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.topics.Stage;
import dev.evalsync.topics.StageThread;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps one dataset's branch and its request up to date: at the start, when woken, and now and
 * then. So a wake-up that a crash lost is made up for.
 */
public final class GitWriteBack implements Stage {
  private static final Logger LOG = LoggerFactory.getLogger(GitWriteBack.class);

  /** Lets a burst of changes share a commit, and lets judging have the processor first. */
  private static final Duration SETTLE = Duration.ofSeconds(1);

  private static final Duration LONGEST_RETRY = Duration.ofMinutes(5);

  private final String dataset;
  private final ProposalBranch branch;
  private final Supplier<List<Example>> fromSlack;
  private final Optional<GitHost> host;
  private final Duration interval;
  private final Alert alert;
  private final StageThread thread;
  private Optional<GitHost.Request> proposed = Optional.empty();

  /** With no {@code host}, there is a branch and no request. */
  public GitWriteBack(
      String dataset,
      ProposalBranch branch,
      Supplier<List<Example>> fromSlack,
      Optional<GitHost> host,
      Duration interval,
      Alert alert) {
    this.dataset = dataset;
    this.branch = branch;
    this.fromSlack = fromSlack;
    this.host = host;
    this.interval = interval;
    this.alert = alert;
    this.thread = new StageThread("write-back " + dataset, this::work);
  }

  public GitWriteBack start() {
    thread.start();
    return this;
  }

  /** Says that the dataset has changed. */
  public void wake() {
    thread.wake();
  }

  private void work() throws InterruptedException {
    try (branch) {
      Duration retry = SETTLE;
      while (thread.settle(SETTLE)) {
        boolean done = update();
        thread.rest(done ? interval : retry);
        retry = done ? SETTLE : Collections.min(List.of(retry.multipliedBy(2), LONGEST_RETRY));
      }
    }
  }

  private boolean update() {
    try {
      Optional<ProposalBranch.Standing> standing = branch.update(fromSlack);
      standing.ifPresent(this::publish);
      return standing.isPresent();
    } catch (InvalidInputException | CannotFinishException e) {
      raise("Write-back is held up. " + e.getMessage());
    } catch (RuntimeException e) {
      LOG.error("Write-back of {} failed unexpectedly", dataset, e);
      raise("Write-back failed unexpectedly: " + Texts.rootMessage(e));
    }
    return false;
  }

  private void publish(ProposalBranch.Standing standing) {
    if (!standing.request().equals(proposed)) {
      host.ifPresent(api -> standing.request().ifPresent(api::propose));
      proposed = standing.request();
    }
    if (standing.problems().isEmpty()) {
      alert.clear();
    } else {
      raise(String.join("\n", standing.problems()));
    }
  }

  private void raise(String problem) {
    if (!thread.stopping()) {
      alert.raise(problem);
    }
  }

  @Override
  public String name() {
    return "write-back " + dataset;
  }

  @Override
  public boolean ready() {
    return !thread.failed();
  }

  @Override
  public boolean failed() {
    return thread.failed();
  }

  @Override
  public void close() {
    thread.stop(Duration.ofSeconds(3));
  }
}
