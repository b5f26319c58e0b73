package dev.evalsync.ingest.slack;

import com.fasterxml.jackson.databind.JsonNode;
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
final class Replies {
  private static final Logger LOG = LoggerFactory.getLogger(Replies.class);

  private final WebApi api;
  private final Ledger ledger;
  private final Clock clock;
  private final Map<String, ThreadReader> searching = new HashMap<>();

  Replies(WebApi api, Ledger ledger, Clock clock) {
    this.api = api;
    this.ledger = ledger;
    this.clock = clock;
  }

  void deliver(Reply seen) {
    if (settled(seen)) {
      Filing.reportOf(seen, clock.instant())
          .ifPresent(report -> ledger.send(Topic.INCIDENTS, report));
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
    } catch (WebApi.RefusedException e) {
      String message = "A reply about " + reply.id() + " was not sent. " + e.getMessage();
      LOG.warn("{}", message);
      ledger.send(
          Topic.STATUS, new ProblemRaised(reply.dataset(), about, message, clock.instant()));
      ledger.write(reply.with(Delivery.REFUSED, null));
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
    } catch (WebApi.RefusedException e) {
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
