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
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.Verdict;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Marks a pushed commit as pending when its run starts, and with the verdict when it ends. */
public record CommitStatuses(Map<String, Watched> datasets, DashboardLinks links, Clock clock)
    implements TopicListener.Handler {
  /** Older events are dropped, so that a first start or a long outage does not flood the host. */
  private static final Duration MAX_AGE = Duration.ofDays(1);

  /** A dataset's host and branch. {@code alert} shows why a status could not be sent. */
  public record Watched(GitHost host, String branch, Alert alert) {
    /** Throws {@link CannotFinishException} if it should be tried again. */
    void report(String dataset, String commit, GitHost.State state, String text, String link) {
      try {
        host.report(new GitHost.Status(commit, branch, "evalsync/" + dataset, state, text, link));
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

  @Override
  public void handle(Event event) {
    if (event instanceof RunEvent.RunStarted started) {
      Run run = started.run();
      String text = "Scoring " + Texts.count(run.rows(), "row");
      report(run, run.origin().at(), GitHost.State.PENDING, text);
    } else if (event instanceof RunEvent.RunFinished finished) {
      Verdict verdict = finished.verdict();
      GitHost.State state = verdict.passed() ? GitHost.State.PASSED : GitHost.State.FAILED;
      report(finished.run(), finished.at(), state, describe(verdict));
    }
  }

  private void report(Run run, Instant at, GitHost.State state, String text) {
    Watched watched = datasets.get(run.dataset());
    String commit = run.origin().revision();
    if (watched == null
        || commit == null
        || run.origin().source() != Source.GIT
        || at.plus(MAX_AGE).isBefore(clock.instant())) {
      return;
    }
    watched.report(run.dataset(), commit, state, text, links.run(run.id()));
  }

  private static String describe(Verdict verdict) {
    Counts results = verdict.results();
    String counts =
        String.format(
            Locale.ROOT,
            "%,d scored (%,d passed, %,d failed), %,d skipped, %,d errored.",
            results.passed() + results.failed(),
            results.passed(),
            results.failed(),
            results.skipped(),
            results.errored());
    if (!verdict.passed()) {
      Optional<Verdict.Check> failed =
          verdict.checks().stream().filter(check -> !check.passed()).findFirst();
      String why = failed.map(check -> " " + Texts.oneLine(check.message())).orElse("");
      return "Gate failed: " + counts + why;
    }
    boolean unset =
        verdict.checks().stream().anyMatch(check -> check.name().equals(Verdict.NO_MIN_PASS_RATE));
    return (unset && results.failed() > 0 ? "No min_pass_rate is set: " : "Gate passed: ") + counts;
  }
}
