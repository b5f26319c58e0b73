package dev.evalsync.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.testing.Guide;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.Launched;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.git.FakeHost;
import dev.evalsync.testkit.slack.FakeSlack;
import dev.evalsync.testkit.slack.Payloads;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The guide's incident, from the reaction to the row, the branch, the merge and the fix. */
class SlackGuideIT {
  private static final String RIGHT = "Yes, and it costs 12 euros.";

  @TempDir Path folder;
  private final FakeSlack slack = new FakeSlack();
  private final FakeHost host = new FakeHost();
  private final LocalServer target =
      new LocalServer(
          request ->
              LocalServer.completion(
                  request.body().contains("for returns?")
                      ? "You have 30 days."
                      : request.body().contains("12 euros") ? RIGHT : "I do not know."));
  private final LocalServer judge =
      new LocalServer(
          request ->
              LocalServer.completion(
                  request.body().contains(RIGHT) || request.body().contains("You have 30 days.")
                      ? "{\"reason\":\"Fine\",\"score\":1}"
                      : "{\"reason\":\"The answer denies that the shop ships to Norway."
                          + " <!here>\",\"score\":0}"));

  @AfterEach
  void stop() throws InterruptedException {
    slack.close();
    host.close();
    target.close();
    judge.close();
  }

  /** A message as Slack displays it, without the markup of links and bold text. */
  private static String displayed(String message) {
    return message.replaceAll("<[^|>]*\\|([^>]*)>", "$1").replace("*", "");
  }

  @Test
  void threadBecomesARowInGitAndIsToldOfTheFix() {
    GitRepo repo = new GitRepo(folder);
    Guide guide =
        new Guide("docs/guides/slack-incident.md", repo.file(""))
            .onLoopback(repo, host, target, judge)
            .replacing("slack: {", "slack: {api_url: \"" + slack.apiUrl() + "\", ")
            .with(
                Map.of(
                    "GIT_TOKEN",
                    FakeHost.TOKEN,
                    "OPENAI_API_KEY",
                    "test-key",
                    "SLACK_BOT_TOKEN",
                    FakeSlack.VARIABLES.get("BOT"),
                    "SLACK_APP_TOKEN",
                    FakeSlack.VARIABLES.get("APP")));
    guide.follow("1. Push a prompt");
    assertThat(guide.follow("2. Connect Slack")).containsExactly(0);
    try (Launched process = guide.serve()) {
      Api service = process.awaitReady();
      service.awaitRuns("shop", 1);

      List<String> shown = guide.texts("3. File an incident");
      List<String> said = shown.get(0).lines().map(line -> line.split(": ", 2)[1]).toList();
      String thread = slack.say(null, "U1", said.get(0));
      String badAnswer = slack.say(thread, "BAGENT", said.get(1));
      slack.say(thread, "U2", said.get(2));
      slack.deliver("events_api", Payloads.reaction(badAnswer));
      Guide.assertShows(displayed(slack.awaitReply(thread, 1)), shown.get(1));
      assertThat(slack.replies(thread).get(0)).contains("&lt;!here&gt;");
      assertThat(judge.bodies())
          .filteredOn(body -> body.contains(said.get(1)))
          .singleElement()
          .asString()
          .contains(said.get(2));
      assertThat(service.awaitRuns("shop", 2).at("/results/failed").asInt()).isEqualTo(2);
      Api.eventually(() -> assertThat(service.metric("evalsync_open_incidents")).isEqualTo(1));

      String id = Payloads.id(thread);
      JsonNode filed = service.row("shop", id).json();
      Api.eventually(
          () ->
              assertThat(host.proposals())
                  .singleElement()
                  .asString()
                  .contains(id, "evalsync/shop"));
      guide.follow("4. Merge the new row");
      assertThat(repo.git("grep", "-h", id)).contains(FakeSlack.permalink(thread));
      service.awaitRuns("shop", 3);
      assertThat(
              service.get(Api.rowPath("shop", id) + "/history").json().findValuesAsText("source"))
          .containsExactly("slack", "git");
      assertThat(service.row("shop", id).json()).isEqualTo(filed);

      guide.follow("5. Fix the bug");
      String run = service.awaitRuns("shop", 4).get("run").asText();
      assertThat(slack.awaitReply(thread, 2)).contains("/runs/" + run);
      Guide.assertShows(
          displayed(slack.replies(thread).get(1)), guide.texts("5. Fix the bug").get(0));

      slack.deliver("events_api", Payloads.mention(slack, thread, "expected: It names Oslo"));
      assertThat(slack.awaitReply(thread, 3)).contains("the git source holds");
      assertThat(service.dataset("shop").get("problems")).isEmpty();
    }
  }
}
