package dev.evalsync.ingest.slack.intake;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.ingest.slack.transport.Mrkdwn;
import dev.evalsync.schemas.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * One message of a thread.
 *
 * @param author the id of a user, or of a bot that has none
 * @param text decoded, and not yet masked
 */
public record ThreadMessage(String ts, String author, boolean fromBot, String text) {
  private static final Set<String> CONTENT_SUBTYPES =
      Set.of("", "bot_message", "thread_broadcast", "file_share", "me_message");

  /**
   * Reads a message of the Web API, unless it is a notice such as "joined" or is by one of {@code
   * self}.
   */
  static Optional<ThreadMessage> of(JsonNode json, Set<String> self) {
    String subtype = Json.text(json.path("subtype"));
    String user = Json.text(json.path("user"));
    String bot = Json.text(json.path("bot_id"));
    if (!CONTENT_SUBTYPES.contains(subtype) || self.contains(user) || self.contains(bot)) {
      return Optional.empty();
    }
    boolean fromBot = !bot.isEmpty() || subtype.equals("bot_message");
    String author = user.isEmpty() ? bot : user;
    String text = Mrkdwn.decode(Mrkdwn.withoutMentionsOf(self, markup(json)));
    return Optional.of(new ThreadMessage(Json.text(json.path("ts")), author, fromBot, text));
  }

  /** The message's text. If it has section blocks, {@code text} is only the notification. */
  private static String markup(JsonNode json) {
    List<String> parts = new ArrayList<>();
    for (JsonNode block : json.path("blocks")) {
      if (Set.of("section", "markdown").contains(block.path("type").asText())) {
        JsonNode text = block.path("text");
        parts.add(Json.text(text.isObject() ? text.path("text") : text));
        block.path("fields").forEach(field -> parts.add(Json.text(field.path("text"))));
      }
    }
    if (parts.stream().allMatch(String::isBlank)) {
      parts.add(Json.text(json.path("text")));
    }
    if (parts.stream().allMatch(String::isBlank)) {
      json.path("attachments").forEach(attachment -> parts.add(Json.text(attachment.path("text"))));
    }
    return String.join("\n", parts.stream().filter(part -> !part.isBlank()).toList());
  }
}
