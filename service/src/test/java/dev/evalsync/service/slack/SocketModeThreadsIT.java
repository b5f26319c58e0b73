package dev.evalsync.service.slack;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.testkit.Api;
import org.junit.jupiter.api.Test;

class SocketModeThreadsIT extends ThreadCases {
  @Override
  String transport() {
    return "app_token_env: APP";
  }

  @Override
  void send(ObjectNode payload) {
    String type = payload.has("command") ? "slash_commands" : "interactive";
    slack.deliver(payload.has("event") ? "events_api" : type, payload);
  }

  @Test
  void blockedWebSocketIsShownUntilItOpens() {
    slack.socketBlocked = true;
    slack.awaitConnection().close();
    Api.eventually(
        () ->
            assertThat(service.dataset("d").get("problems").toString())
                .contains("WebSocket upgrade was refused with status 403"));
    slack.socketBlocked = false;
    Api.eventually(
        () ->
            assertThat(service.dataset("d").get("problems").toString())
                .doesNotContain("WebSocket"));
  }
}
