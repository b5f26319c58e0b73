package dev.evalsync.ingest.slack.replies;

import dev.evalsync.ingest.reply.DashboardLinks;
import dev.evalsync.ingest.slack.transport.Mrkdwn;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Incident.RunJudged;
import dev.evalsync.schemas.events.RunEvent.RunFinished;
import dev.evalsync.schemas.events.ThreadEvent.GateStanding;
import dev.evalsync.schemas.events.ThreadEvent.Reply;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.Verdict;
import dev.evalsync.topics.Topic;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * Posts in the alerts channel when any dataset's gate turns red or green, or its rows begin to be
 * skipped.
 *
 * @param dataset the dataset that Slack files to, under which the state is kept
 */
public record GateNotifier(
    String dataset,
    Optional<String> channel,
    ThreadStore threads,
    DashboardLinks links,
    Clock clock) {
  /** When Slack is first set up, the runs of the past are read too, and are no news. */
  private static final Duration OLDEST_NEWS = Duration.ofDays(1);

  /** Forwards a verdict to the incidents topic, so that one process keeps the state. */
  public void relay(Event event) {
    if (channel.isPresent() && event instanceof RunFinished finished && !finished.cancelled()) {
      Run run = finished.run();
      boolean whole = run.scope() == Run.Scope.FULL || run.scope() == Run.Scope.REVISION;
      if (whole || (run.scope() == Run.Scope.ROWS && finished.results().skipped() > 0)) {
        threads.send(
            Topic.INCIDENTS,
            new RunJudged(
                dataset, finished.dataset(), run.id(), finished.at(), whole, finished.verdict()));
      }
    }
  }

  public void judged(RunJudged run) {
    String id = "gate/" + run.of();
    GateStanding before =
        threads.gate(id).orElse(new GateStanding(dataset, id, Instant.EPOCH, false, false));
    if (run.at().isBefore(before.at())) {
      return;
    }
    Verdict verdict = run.verdict();
    boolean red = run.whole() ? !verdict.passed() : before.red();
    boolean skipping = verdict.results().skipped() > 0;
    String where =
        "%s in %s"
            .formatted(
                Mrkdwn.link(links.dataset(run.of()), run.of()),
                Mrkdwn.link(links.run(run.run()), "this run"));
    StringBuilder text = new StringBuilder();
    if (red && !before.red()) {
      text.append(":red_circle: The gate turned red for ").append(where).append(".\n");
      verdict.checks().stream()
          .filter(check -> !check.passed())
          .forEach(check -> text.append(Mrkdwn.quote(check.message()).stripLeading()));
    } else if (!red && before.red()) {
      text.append(":large_green_circle: The gate turned green for ").append(where).append(".\n");
    }
    if (skipping && !before.skipping()) {
      text.append(
          ":warning: Rows are being skipped for %s: %d of %s have no score."
              .formatted(
                  where,
                  verdict.results().skipped(),
                  Texts.count(verdict.results().total(), "result")));
    }
    if (!text.isEmpty()
        && channel.isPresent()
        && run.at().isAfter(clock.instant().minus(OLDEST_NEWS))) {
      threads.queue(
          new Reply(
              dataset,
              "alert/" + run.run(),
              "gate",
              channel.get(),
              null,
              text.toString().strip(),
              Reply.Delivery.DUE,
              null,
              null,
              null,
              null));
    }
    threads.write(new GateStanding(dataset, id, run.at(), red, skipping));
  }
}
