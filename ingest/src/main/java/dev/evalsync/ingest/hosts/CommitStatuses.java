package dev.evalsync.ingest.hosts;

import static java.util.Objects.requireNonNull;

import dev.evalsync.ingest.reply.Alert;
import dev.evalsync.ingest.reply.DashboardLinks;
import dev.evalsync.ingest.reply.TopicListener;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.RunEvent;
import dev.evalsync.schemas.events.StatusEvent.StatusPosted;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.Verdict;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/** Marks a commit as pending when its run starts, and with the verdict when it ends. */
public final class CommitStatuses implements TopicListener.Handler {
  /** Older events are dropped, so that a first start or a long outage does not flood the host. */
  private static final Duration MAX_AGE = Duration.ofDays(1);

  private final Map<String, Watched> datasets;
  private final Progress progress;
  private final DashboardLinks links;
  private final Clock clock;
  private final Map<String, Optional<StatusPosted>> postedBefore = new HashMap<>();
  private final Map<String, Tip> tips = new HashMap<>();

  /** A dataset's host and branch. {@code alert} shows why a status could not be sent. */
  public record Watched(GitHost host, String branch, Alert alert) {
    /** Throws {@link CannotFinishException} if it should be tried again. */
    void report(String dataset, String commit, String onBranch, StatusText status, String link) {
      try {
        host.report(
            new GitHost.Status(
                commit, onBranch, "evalsync/" + dataset, status.state(), status.text(), link));
        alert.clear();
      } catch (InvalidInputException refused) {
        // Waiting would not help, and would hold up other datasets.
        alert.raise(requireNonNull(refused.getMessage()));
      } catch (CannotFinishException e) {
        alert.raise("Commit statuses are waiting. " + e.getMessage());
        throw e;
      }
    }
  }

  /** Keeps how far the statuses have got on a topic, since a restore loses a consumer's offsets. */
  public record Progress(
      Function<String, Optional<StatusPosted>> read, Consumer<StatusPosted> write) {}

  /** The last status of the watched branch. */
  private record Tip(String commit, StatusText status) {}

  public CommitStatuses(
      Map<String, Watched> datasets, Progress progress, DashboardLinks links, Clock clock) {
    this.datasets = datasets;
    this.progress = progress;
    this.links = links;
    this.clock = clock;
  }

  @Override
  public void handle(Event event) {
    if (event instanceof RunEvent.RunStarted started
        && started.run().origin().source() == Source.GIT) {
      Run run = started.run();
      report(
          run,
          run.origin().at(),
          new StatusText(GitHost.State.PENDING, "Scoring " + Texts.count(run.rows(), "row")));
    } else if (event instanceof RunEvent.RunFinished finished) {
      Run run = finished.run();
      Verdict verdict =
          run.origin().source() == Source.GIT ? finished.verdict() : finished.ofCommit();
      if (verdict != null && report(run, finished.at(), StatusText.of(run, verdict))) {
        progress.write().accept(new StatusPosted(run.dataset(), run.id(), finished.at()));
      }
    }
  }

  private boolean report(Run run, Instant at, StatusText status) {
    String dataset = run.dataset();
    Watched watched = datasets.get(dataset);
    String commit = run.commitId().orElse(null);
    if (watched == null
        || commit == null
        || at.plus(MAX_AGE).isBefore(clock.instant())
        || postedBefore
            .computeIfAbsent(dataset, progress.read())
            .filter(last -> at.isBefore(last.at()) || last.run().equals(run.id()))
            .isPresent()) {
      return false;
    }
    Optional<Tip> tip =
        Optional.ofNullable(tips.get(dataset)).filter(last -> last.commit().equals(commit));
    // After a fast-forward merge, the watched branch's run speaks for the commit. And a scheduled
    // run with no news would only use up the statuses that a host allows a commit.
    boolean outranked = run.branch().isPresent() && tip.isPresent();
    if (outranked
        || (run.origin().source() != Source.GIT
            && tip.filter(last -> last.status().equals(status)).isPresent())) {
      return false;
    }
    watched.report(
        dataset, commit, run.branch().orElse(watched.branch()), status, links.run(run.id()));
    if (run.branch().isEmpty()) {
      tips.put(dataset, new Tip(commit, status));
    }
    return true;
  }
}
