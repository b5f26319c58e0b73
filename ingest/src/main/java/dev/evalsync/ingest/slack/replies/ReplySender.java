package dev.evalsync.ingest.slack.replies;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.ingest.slack.transport.Mrkdwn;
import dev.evalsync.ingest.slack.transport.SlackApi;
import dev.evalsync.ingest.slack.transport.ThreadReader;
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
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Delivers the replies that are due, apart from the filing, so that a limit on posting holds up no
 * row. Slack can't tell a repeated post from a new one: where a try may have arrived, the thread is
 * searched for it first.
 */
public final class ReplySender {
  /** Names evalsync as the reporter of an incident. No Slack id is in lower case. */
  public static final String SELF = "evalsync";

  private static final Logger LOG = LoggerFactory.getLogger(ReplySender.class);

  private final SlackApi api;
  private final ThreadStore ledger;
  private final Clock clock;
  private final Map<String, ThreadReader> searching = new HashMap<>();

  public ReplySender(SlackApi api, ThreadStore ledger, Clock clock) {
    this.api = api;
    this.ledger = ledger;
    this.clock = clock;
  }

  public void deliver(Reply seen) {
    if (settled(seen)) {
      reportNewThread(seen);
      return;
    }
    ledger.catchUp();
    Reply reply = ledger.reply(seen.id(), seen.about()).orElse(seen);
    if (settled(reply)) {
      return;
    }
    Optional<String> thread =
        Optional.ofNullable(reply.threadTs()).or(() -> ledger.firstReply(reply.id()));
    Optional<String> arrived =
        reply.delivery() == Delivery.SENDING
            ? thread.flatMap(ts -> search(reply, ts))
            : Optional.empty();
    if (reply.delivery() == Delivery.DUE) {
      ledger.write(reply.with(Delivery.SENDING, null));
    }
    String about = "slack/" + reply.channel();
    try {
      String ts =
          arrived.isPresent()
              ? arrived.get()
              : api.post(reply.channel(), thread.orElse(null), reply.text());
      ledger.write(reply.with(Delivery.SENT, ts));
      ledger.send(Topic.STATUS, new ProblemCleared(reply.dataset(), about));
    } catch (SlackApi.RefusedException e) {
      String message = "A reply about " + reply.id() + " was not sent. " + e.getMessage();
      LOG.warn("{}", message);
      ledger.send(
          Topic.STATUS, new ProblemRaised(reply.dataset(), about, message, clock.instant()));
      ledger.write(reply.with(Delivery.REFUSED, null));
    }
  }

  /**
   * A row from the slash command has no thread until evalsync's first reply starts one. That reply
   * is queued as an incident, so that intake can add the thread's link to the row.
   */
  private void reportNewThread(Reply reply) {
    String ts = reply.postedTs();
    if (ts != null && reply.threadTs() == null) {
      ledger.send(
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
              clock.instant()));
    }
  }

  private static boolean settled(Reply reply) {
    return reply.delivery() == Delivery.SENT || reply.delivery() == Delivery.REFUSED;
  }

  private Optional<String> search(Reply reply, String thread) {
    ThreadReader reader =
        searching.computeIfAbsent(
            reply.subject(), unused -> new ThreadReader(api, reply.channel(), thread));
    Collection<JsonNode> messages;
    try {
      messages = reader.messages();
    } catch (SlackApi.RefusedException e) {
      messages = List.of();
    }
    searching.clear();
    String text = Mrkdwn.decode(reply.text());
    return messages.stream()
        .filter(message -> Mrkdwn.decode(Json.text(message.path("text"))).equals(text))
        .map(message -> Json.text(message.path("ts")))
        .findFirst();
  }
}
