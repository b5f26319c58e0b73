package dev.evalsync.testkit.slack;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.GitRepo;
import java.net.URLEncoder;
import java.time.Instant;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;

/** What Slack sends, and how it signs it. */
public final class Payloads {
  private Payloads() {}

  public static String id(String thread) {
    return "slack-c0help-" + thread.replace('.', '-');
  }

  /** A message, by a bot if the author begins with B. */
  public static ObjectNode message(String author, String text) {
    return Json.object().put("text", text).put(author.startsWith("B") ? "bot_id" : "user", author);
  }

  public static ObjectNode reaction(String ts) {
    ObjectNode event =
        Json.object().put("type", "reaction_added").put("user", "U2").put("reaction", "test_tube");
    event.putObject("item").put("type", "message").put("channel", FakeSlack.CHANNEL).put("ts", ts);
    return envelope(event);
  }

  /** Posts a mention of the app in the thread, and returns its event. */
  public static ObjectNode mention(FakeSlack slack, String thread, String text) {
    return mention(slack.message(slack.say(thread, "U2", "<@USELF> " + text)));
  }

  public static ObjectNode mention(ObjectNode message) {
    return envelope(
        message.deepCopy().put("type", "app_mention").put("channel", FakeSlack.CHANNEL));
  }

  private static ObjectNode envelope(ObjectNode event) {
    ObjectNode envelope =
        Json.object()
            .put("type", "event_callback")
            .put("team_id", "T1")
            .put("event_id", "Ev" + UUID.randomUUID());
    envelope.putArray("authorizations").addObject().put("user_id", "USELF").put("is_bot", true);
    return envelope.set("event", event);
  }

  public static ObjectNode shortcut(String trigger, ObjectNode message) {
    ObjectNode payload =
        interaction("message_action").put("callback_id", "any").put("trigger_id", trigger);
    payload.putObject("channel").put("id", FakeSlack.CHANNEL);
    return payload.set("message", message);
  }

  /** Presses the button of a reply that has this label. */
  public static ObjectNode press(String trigger, ObjectNode reply, String label) {
    JsonNode button =
        reply.findParents("action_id").stream()
            .filter(element -> element.at("/text/text").asText().equals(label))
            .findAny()
            .orElseThrow(() -> new AssertionError("There is no button " + label + " in " + reply));
    ObjectNode payload = interaction("block_actions").put("trigger_id", trigger);
    payload.putObject("channel").put("id", FakeSlack.CHANNEL);
    payload.putArray("actions").add(button);
    return payload.set("message", reply);
  }

  /** Submits the view as it was filled in, with these blocks' values changed. */
  public static ObjectNode submission(JsonNode opened, Map<String, String> changed) {
    ObjectNode view = opened.<ObjectNode>deepCopy().put("id", "V1");
    for (JsonNode block : opened.get("blocks")) {
      String id = block.get("block_id").asText();
      String type = block.at("/element/type").asText();
      String text = changed.getOrDefault(id, block.at("/element/initial_value").textValue());
      ObjectNode value =
          view.withObject("/state/values")
              .putObject(id)
              .putObject(block.at("/element/action_id").asText())
              .put("type", type);
      if (text == null || type.equals("plain_text_input")) {
        value.put("value", text);
      } else {
        (type.equals("checkboxes")
                ? value.putArray("selected_options").addObject()
                : value.putObject("selected_option"))
            .put("value", text);
      }
    }
    return interaction("view_submission").set("view", view);
  }

  private static ObjectNode interaction(String type) {
    ObjectNode payload = Json.object().put("type", type).putNull("team");
    payload.putObject("user").put("id", "U2").put("name", "ada");
    return payload;
  }

  public static ObjectNode command(String trigger, String text) {
    return Json.object()
        .put("command", "/evals")
        .put("text", text)
        .put("user_id", "U2")
        .put("team_id", "T1")
        .put("channel_id", FakeSlack.CHANNEL)
        .put("trigger_id", trigger);
  }

  /** Sends it signed, in the encoding of its kind, and expects a 200. */
  public static Api.Reply send(Api service, ObjectNode payload) {
    String body =
        payload.has("event")
            ? payload.toString()
            : payload.has("command")
                ? payload.properties().stream()
                    .map(
                        field ->
                            field.getKey()
                                + "="
                                + URLEncoder.encode(field.getValue().asText(), UTF_8))
                    .collect(Collectors.joining("&"))
                : "payload=" + URLEncoder.encode(payload.toString(), UTF_8);
    Api.Reply reply = signed(service, body, FakeSlack.SECRET, 0);
    assertThat(reply.status()).as(reply.body()).isEqualTo(200);
    return reply;
  }

  public static Api.Reply signed(Api service, String body, String secret, long ageSeconds) {
    String time = "" + (Instant.now().getEpochSecond() - ageSeconds);
    return service.post(
        "/hooks/slack",
        body,
        "Content-Type",
        body.startsWith("{") ? "application/json" : "application/x-www-form-urlencoded",
        "X-Slack-Request-Timestamp",
        time,
        "X-Slack-Signature",
        "v0=" + GitRepo.hmac(secret, "v0:" + time + ":" + body));
  }
}
