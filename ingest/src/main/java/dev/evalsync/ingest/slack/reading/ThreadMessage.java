package dev.evalsync.ingest.slack.reading;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.ingest.slack.transport.Mrkdwn;
import dev.evalsync.schemas.json.Json;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * One message of a thread. Its texts are decoded, and not yet masked.
 *
 * @param author the id of a user, or of a bot that has none
 * @param own what the author wrote, without the mentions that only address it
 * @param attached the text of its attachments and forwards
 * @param addressees the users that it is addressed to, and the bots that it mentions
 * @param forEvalsync whether it mentions evalsync
 * @param hasFile whether it has a picture or a file that can't be read
 */
public record ThreadMessage(
    String ts,
    String author,
    Sender sender,
    String own,
    String attached,
    Set<String> addressees,
    boolean forEvalsync,
    boolean hasFile) {
  /** Orders the ids of messages, which must never pass through a double. */
  public static final Comparator<String> CHRONOLOGICAL =
      Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder());

  private static final Set<String> CONTENT_SUBTYPES =
      Set.of("", "bot_message", "thread_broadcast", "file_share", "me_message");

  /** Who posted a message. */
  public enum Sender {
    PERSON,
    BOT,
    /** A workflow, which posts what a person put into its form. */
    WORKFLOW,
    /** A well-known app that posts notices, such as a ticket system's. */
    TOOL
  }

  /** A mention as its event delivered it. */
  public static ThreadMessage mention(String ts, String author, String text) {
    return new ThreadMessage(ts, author, Sender.PERSON, text, "", Set.of(), true, false);
  }

  /**
   * Reads a message of the Web API, unless it is a notice such as "joined" or is evalsync's own.
   *
   * @param self evalsync's ids
   * @param bots the user ids of the bots in the thread
   * @param speakers those who have written in it so far
   */
  static Optional<ThreadMessage> of(
      JsonNode json, Set<String> self, Set<String> bots, Set<String> speakers) {
    String user = Json.text(json.path("user"));
    String bot = Json.text(json.path("bot_id"));
    if (!CONTENT_SUBTYPES.contains(Json.text(json.path("subtype")))
        || self.contains(user)
        || self.contains(bot)) {
      return Optional.empty();
    }
    String written = MessageMarkup.own(json);
    List<String> mentioned = Mrkdwn.mentions(written);
    String markup = Mrkdwn.withoutMentionsOf(self, written).strip().replaceFirst("^[,:]\\s", "");
    Addressed addressed = Addressed.of(markup, bots, speakers);
    return Optional.of(
        new ThreadMessage(
            Json.text(json.path("ts")),
            user.isEmpty() ? bot + Json.text(json.path("username")) : user,
            senderOf(json),
            Mrkdwn.decode(addressed.markup()),
            Mrkdwn.decode(MessageMarkup.attached(json)),
            addressed.addressees(),
            mentioned.stream().anyMatch(self::contains),
            MessageMarkup.hasUnreadFile(json)));
  }

  static Sender senderOf(JsonNode json) {
    String subtype = Json.text(json.path("subtype"));
    String name = Json.text(json.at("/bot_profile/name")) + "\n" + Json.text(json.path("username"));
    if (json.path("user").asText().equals("USLACKBOT")) {
      return Sender.TOOL;
    }
    if (Json.isBlank(json.path("bot_id")) && !subtype.equals("bot_message")) {
      return Sender.PERSON;
    }
    if (json.has("workflow_id") || json.at("/bot_profile/is_workflow_bot").asBoolean()) {
      return Sender.WORKFLOW;
    }
    return BotPhrases.namesTool(name) ? Sender.TOOL : Sender.BOT;
  }

  /** All that it shows. */
  public String text() {
    return (own + "\n" + attached).strip();
  }

  public boolean fromBot() {
    return sender != Sender.PERSON;
  }

  boolean isAfter(ThreadMessage other) {
    return isAfter(other.ts);
  }

  boolean isAfter(String otherTs) {
    return CHRONOLOGICAL.compare(ts, otherTs) > 0;
  }
}
