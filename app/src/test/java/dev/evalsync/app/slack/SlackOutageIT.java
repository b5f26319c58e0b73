package dev.evalsync.app.slack;

import static dev.evalsync.testkit.slack.Payloads.command;
import static dev.evalsync.testkit.slack.Payloads.reaction;
import static dev.evalsync.testkit.slack.Payloads.send;
import static dev.evalsync.testkit.slack.Payloads.shortcut;
import static dev.evalsync.testkit.slack.Payloads.submission;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.service.Role;
import dev.evalsync.service.testing.TestBroker;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.testkit.slack.Agent;
import dev.evalsync.testkit.slack.FakeSlack;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import org.java_websocket.WebSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SlackOutageIT {
  private static final String NOTE = "They have two plants in Ontario";

  @TempDir Path folder;

  @Test
  void socketModeConnectsAfterOutageAndAgainWhenDropped() throws Exception {
    try (FakeSlack slack = new FakeSlack()) {
      slack.down = method -> true;
      try (TestService service =
          TestService.start(
              folder,
              "datasets: [{name: d}]\n" + slack.config("app_token_env: APP"),
              FakeSlack.VARIABLES)) {
        assertThat(service.post("/hooks/slack", "{}").status()).isEqualTo(404);
        Api.eventually(
            () ->
                assertThat(service.dataset("d").toString())
                    .contains("Socket Mode is not connected"));
        slack.down = "auth.test"::equals;
        String thread = slack.incident("Where?", "In Texas.", "this should be a yes");
        slack.deliver("events_api", reaction(thread));
        slack.awaitReply(thread, 1);

        WebSocket first = slack.awaitConnection();
        first.send("{\"type\":\"disconnect\",\"reason\":\"refresh_requested\"}");
        Api.eventually(() -> assertThat(slack.awaitConnection()).isNotSameAs(first));
        slack.deliver("interactive", shortcut("t", slack.message(thread)));
        JsonNode view = slack.awaitView("t");
        assertThat(
                slack
                    .deliver("interactive", submission(view, Map.of()))
                    .at("/payload/errors/expected")
                    .asText())
            .contains("bare verdict");

        WebSocket second = slack.awaitConnection();
        slack.failNext("apps.connections.open", FakeSlack.error("internal_error"));
        second.close();
        Api.eventually(() -> assertThat(slack.awaitConnection()).isNotSameAs(second));
        assertThat(
                slack
                    .deliver("interactive", submission(view, Map.of("expected", NOTE)))
                    .has("payload"))
            .isFalse();
        assertThat(slack.awaitReply(thread, 2)).contains("would have caught");
        Api.eventually(
            () ->
                assertThat(
                        slack
                            .deliver("slash_commands", command("t2", "status"))
                            .at("/payload/text")
                            .asText())
                    .contains("has 1 row"));
        Api.eventually(
            () ->
                assertThat(service.dataset("d").get("problems"))
                    .singleElement()
                    .asString()
                    .contains("auth.test with status 503"));
      }
    }
  }

  @Test
  void nothingIsLostOrSaidTwiceAcrossOutageRestoreAndTwoProcesses() throws Exception {
    try (FakeSlack slack = new FakeSlack();
        Agent agent = new Agent()) {
      String config =
          "datasets: [{name: d}]\n" + agent.config() + slack.config("signing_secret_env: SIGNING");
      String told = slack.incident("Told?", "In Texas.", NOTE);
      String unsaid = slack.incident("Unsaid?", "In Texas.", NOTE);
      String waiting = slack.incident("Waiting?", "In Texas.", NOTE);
      Path old = folder.resolve("old");
      agent.answer("Told?", NOTE);
      try (TestService service = TestService.start(old, config, FakeSlack.VARIABLES)) {
        send(service, reaction(told));
        slack.awaitReply(told, 2);
        slack.down = "chat.postMessage"::equals;
        send(service, reaction(unsaid));
        service.awaitRuns("d", 2);
        slack.down = method -> true;
        send(service, reaction(waiting));
        Api.eventually(
            () ->
                assertThat(service.dataset("d").toString())
                    .contains("conversations.replies with status 503"));
      }
      assertThat(Cli.run(old, "backup", "../b", "--kafka", TestBroker.address()).exit()).isZero();
      String prefix = TestBroker.newPrefix();
      Path restored =
          TestFiles.write(
                  folder.resolve("new/evalsync.yml"), "kafka: {topic_prefix: " + prefix + "}")
              .getParent();
      assertThat(Cli.run(restored, "restore", "../b", "--kafka", TestBroker.address()).exit())
          .isZero();

      try (TestService second =
              TestService.start(
                  folder.resolve("second"),
                  config,
                  FakeSlack.VARIABLES,
                  prefix,
                  Set.of(Role.INGEST));
          TestService service =
              TestService.start(
                  restored, config, FakeSlack.VARIABLES, prefix, EnumSet.allOf(Role.class))) {
        send(second, reaction(told));
        send(service, reaction(waiting));
        slack.down = method -> false;
        service.awaitRows("d", 3);
        agent.answer("Told?", "In Texas.");
        service.run("d");
        assertThat(slack.awaitReply(told, 3)).contains("Regressed");
        assertThat(slack.replies(unsaid)).hasSize(1);
        assertThat(slack.replies(waiting)).hasSize(1);
      }
    }
  }
}
