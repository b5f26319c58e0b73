package dev.evalsync.ingest.git.writeback;

import dev.evalsync.ingest.hosts.GitHost;
import dev.evalsync.ingest.reply.Alert;
import dev.evalsync.topics.ThreadedStage;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Keeps one dataset's proposal branch and pull request up to date. It runs at the start, when
 * woken, and at an interval, which makes up for a wake-up that a crash lost.
 */
public final class GitWriteBack extends ThreadedStage {

  /** A delay that lets a burst of changes share one commit. */
  private static final Duration DEBOUNCE = Duration.ofSeconds(1);

  private static final Duration LONGEST_RETRY = Duration.ofMinutes(5);

  private final ProposalBranch branch;
  private final Supplier<Pending> pending;
  private final Optional<GitHost> host;
  private final Duration interval;
  private final Alert alert;

  private Optional<GitHost.Request> proposed = Optional.empty();

  /** Without a {@code host}, the branch is pushed and no pull request is opened. */
  public GitWriteBack(
      String dataset,
      ProposalBranch branch,
      Supplier<Pending> pending,
      Optional<GitHost> host,
      Duration interval,
      Alert alert) {
    super("write-back " + dataset, Duration.ofSeconds(3));
    this.branch = branch;
    this.pending = pending;
    this.host = host;
    this.interval = interval;
    this.alert = alert;
  }

  @Override
  protected void run() throws InterruptedException {
    try (branch) {
      Duration retry = DEBOUNCE;
      while (thread.settle(DEBOUNCE)) {
        boolean done = update();
        thread.rest(done ? interval : retry);
        retry = done ? DEBOUNCE : Collections.min(List.of(retry.multipliedBy(2), LONGEST_RETRY));
      }
    }
  }

  private boolean update() {
    try {
      Optional<ProposalBranch.State> state = branch.update(pending);
      state.ifPresent(this::publish);
      return state.isPresent();
    } catch (RuntimeException e) {
      if (!thread.stopping()) {
        alert.raise(e, "Write-back is held up. ", "Write-back");
      }
      return false;
    }
  }

  private void publish(ProposalBranch.State state) {
    if (!state.request().equals(proposed)) {
      host.ifPresent(api -> state.request().ifPresent(api::propose));
      proposed = state.request();
    }
    if (state.problems().isEmpty()) {
      alert.clear();
    } else {
      alert.raise(String.join("\n", state.problems()));
    }
  }

  @Override
  public boolean ready() {
    return !thread.failed();
  }
}
