package dev.evalsync.ingest.slack.replies;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.ingest.slack.transport.Mrkdwn;
import dev.evalsync.ingest.slack.transport.SlackApi;
import dev.evalsync.ingest.slack.transport.ThreadReader;
import dev.evalsync.schemas.events.Incident;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.Incident.Reported;
import dev.evalsync.schemas.events.Incident.Trigger;
import dev.evalsync.schemas.events.StatusEvent.ProblemCleared;
import dev.evalsync.schemas.events.StatusEvent.ProblemRaised;
import dev.evalsync.schemas.events.ThreadEvent.Reply;
import dev.evalsync.schemas.events.ThreadEvent.Reply.Delivery;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.topics.Topic;
import java.time.Clock;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Posts the queued replies. It is separate from filing, so Slack's rate limit holds up no row.
 * Slack does not deduplicate posts, so after an attempt that may have arrived, the thread is
 * searched for the reply first.
 */
public final class ReplySender {
  /** Names evalsync as the reporter of an incident. No Slack id is in lower case. */
  public static final String SELF = "evalsync";

  private static final Logger LOG = LoggerFactory.getLogger(ReplySender.class);

  private final SlackApi api;
  private final ThreadStore threads;
  private final Clock clock;
  private final Map<String, ThreadReader> unfinishedSearches = new HashMap<>();

  public ReplySender(SlackApi api, ThreadStore threads, Clock clock) {
    this.api = api;
    this.threads = threads;
    this.clock = clock;
  }

  public void deliver(Reply seen) {
    if (isFinal(seen)) {
      reportNewThread(seen);
      return;
    }
    threads.catchUp();
    Reply reply = threads.reply(seen.id(), seen.about()).orElse(seen);
    if (isFinal(reply)) {
      return;
    }
    Optional<String> thread =
        Optional.ofNullable(reply.threadTs()).or(() -> threads.firstReply(reply.id()));
    Optional<String> arrived =
        reply.delivery() == Delivery.SENDING
            ? thread.flatMap(ts -> findPosted(reply, ts))
            : Optional.empty();
    if (reply.delivery() == Delivery.DUE) {
      threads.write(reply.with(Delivery.SENDING, null));
    }
    String about = "slack/" + reply.channel();
    try {
      String ts = arrived.isPresent() ? arrived.get() : send(reply, thread.orElse(null));
      threads.write(reply.with(Delivery.SENT, ts));
      threads.send(Topic.STATUS, new ProblemCleared(reply.dataset(), about));
    } catch (SlackApi.RefusedException e) {
      boolean reached = sendToReporter(reply);
      // The app can never be invited to a conversation between people, so there is nothing to mend.
      if (!reached || !reply.channel().startsWith("D")) {
        String message =
            "A reply about %s was not sent to %s. %s"
                .formatted(reply.id(), reply.channel(), e.getMessage());
        LOG.warn("{}", message);
        threads.send(
            Topic.STATUS, new ProblemRaised(reply.dataset(), about, message, clock.instant()));
      }
      threads.write(reply.with(Delivery.REFUSED, null));
    }
  }

  /** Returns the id of the message, which is a new one if there is none to edit. */
  private String send(Reply reply, @Nullable String thread) throws SlackApi.RefusedException {
    JsonNode blocks = ReplyMessage.of(reply).blocks();
    String earlier =
        Optional.ofNullable(reply.replaces())
            .flatMap(about -> threads.reply(reply.id(), about))
            .map(Reply::postedTs)
            .orElse(null);
    if (earlier != null) {
      try {
        api.update(reply.channel(), earlier, reply.text(), blocks);
        return earlier;
      } catch (SlackApi.RefusedException e) {
        LOG.info("A reply about {} is posted anew. {}", reply.id(), e.getMessage());
      }
    }
    return api.post(reply.channel(), thread, reply.text(), blocks);
  }

  private boolean sendToReporter(Reply reply) {
    String reporter = reply.reporter();
    if (reporter == null || !Incident.Reported.isInSlack(reporter)) {
      return false;
    }
    try {
      api.post(reporter, null, reply.text(), ReplyMessage.of(reply).blocks());
      return true;
    } catch (SlackApi.RefusedException e) {
      LOG.info("The reporter of {} got no direct message. {}", reply.id(), e.getMessage());
      return false;
    }
  }

  /**
   * A row from the slash command has no thread until evalsync's first reply starts one. That reply
   * is queued as an incident, so that intake can add the thread's link to the row.
   */
  private void reportNewThread(Reply reply) {
    String ts = reply.postedTs();
    if (ts != null && reply.threadTs() == null && SlackRowIds.isFromSlack(reply.id())) {
      threads.send(
          Topic.INCIDENTS,
          new Reported(
              reply.dataset(),
              SELF + "-" + ts,
              Trigger.MENTION,
              reply.channel(),
              ts,
              null,
              SELF,
              "",
              Report.EMPTY,
              clock.instant(),
              null));
    }
  }

  private static boolean isFinal(Reply reply) {
    return reply.delivery() == Delivery.SENT || reply.delivery() == Delivery.REFUSED;
  }

  private Optional<String> findPosted(Reply reply, String thread) {
    ThreadReader reader =
        unfinishedSearches.computeIfAbsent(
            reply.subject(), unused -> new ThreadReader(api, reply.channel(), thread));
    Collection<JsonNode> messages;
    try {
      messages = reader.messages();
    } catch (SlackApi.RefusedException e) {
      messages = List.of();
    }
    unfinishedSearches.clear();
    String text = Mrkdwn.decode(reply.text());
    return messages.stream()
        .filter(message -> Mrkdwn.decode(Json.text(message.path("text"))).equals(text))
        .map(message -> Json.text(message.path("ts")))
        .filter(ts -> !threads.isPosted(reply.channel(), ts))
        .findFirst();
  }
}
