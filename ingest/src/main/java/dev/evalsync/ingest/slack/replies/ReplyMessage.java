package dev.evalsync.ingest.slack.replies;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.ThreadEvent.Reply;
import dev.evalsync.schemas.events.ThreadEvent.Reply.Button;
import dev.evalsync.schemas.json.Json;
import java.util.ArrayList;
import java.util.List;

/** A reply: its text in Slack's markup, and the buttons beneath it. */
public record ReplyMessage(String text, List<Button> buttons) {
  public static final String EDIT = "evalsync_edit";
  public static final String DISCARD = "evalsync_discard";
  public static final String PICK = "evalsync_pick";
  private static final int MAX_SECTION = 3_000;

  static ReplyMessage of(String text) {
    return new ReplyMessage(text, List.of());
  }

  static ReplyMessage of(Reply reply) {
    return new ReplyMessage(reply.text(), requireNonNullElse(reply.buttons(), List.of()));
  }

  /** The same with one more line, unless that is empty. */
  public ReplyMessage and(String line) {
    return line.isEmpty() ? this : new ReplyMessage(text + "\n" + line, buttons);
  }

  /** The message in Block Kit. */
  ArrayNode blocks() {
    List<String> sections = new ArrayList<>(List.of(""));
    for (String line : text.lines().map(whole -> Texts.shorten(whole, MAX_SECTION)).toList()) {
      int last = sections.size() - 1;
      if (sections.get(last).length() + line.length() < MAX_SECTION) {
        sections.set(last, (sections.get(last) + "\n" + line).stripLeading());
      } else {
        sections.add(line);
      }
    }
    ArrayNode blocks = Json.array();
    // Without "verbatim", Slack would turn a quoted "@here" into a notification.
    sections.stream()
        .filter(section -> !section.isBlank())
        .forEach(
            section ->
                blocks
                    .addObject()
                    .put("type", "section")
                    .putObject("text")
                    .put("type", "mrkdwn")
                    .put("text", section)
                    .put("verbatim", true));
    if (!buttons.isEmpty()) {
      ArrayNode elements = blocks.addObject().put("type", "actions").putArray("elements");
      for (Button button : buttons) {
        // Slack wants each id only once in a block.
        String id = button.action() + "_" + elements.size();
        ObjectNode element =
            elements
                .addObject()
                .put("type", "button")
                .put("action_id", id)
                .put("value", button.value());
        element.putObject("text").put("type", "plain_text").put("text", button.label());
        if (button.action().equals(DISCARD)) {
          element.put("style", "danger");
        }
      }
    }
    return blocks;
  }
}
