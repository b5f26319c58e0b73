package dev.evalsync.ingest.slack.intake;

import dev.evalsync.ingest.slack.replies.ThreadStore;
import dev.evalsync.ingest.slack.transport.SlackApi;
import dev.evalsync.ingest.slack.transport.SlackSettings;
import dev.evalsync.ingest.slack.transport.TimeLimitedCalls;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.events.Incident.Reported;
import dev.evalsync.topics.Topic;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.Callable;

/** What the parts of Slack intake share, and their way into the queue of incidents. */
public record IntakeContext(
    SlackSettings settings,
    SlackApi api,
    ThreadStore threads,
    TimeLimitedCalls calls,
    IntakeDependencies dependencies,
    Clock clock) {
  /** Slack waits three seconds for a response, and the network needs some of that. */
  static final Duration RESPONSE_TIMEOUT = Duration.ofMillis(2_400);

  /** Returns once Kafka has the report, or throws {@link CannotFinishException}. */
  void enqueue(Reported reported) {
    Callable<Reported> store =
        () -> {
          threads.send(Topic.INCIDENTS, reported);
          return reported;
        };
    if (calls.within(RESPONSE_TIMEOUT, "Storing an incident from Slack", store).isEmpty()) {
      throw new CannotFinishException(
          "Kafka did not confirm the incident in time. Send it again; a repeat does no harm.");
    }
  }
}
