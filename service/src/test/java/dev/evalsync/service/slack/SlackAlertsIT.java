package dev.evalsync.service.slack;

import static dev.evalsync.testkit.Api.eventually;
import static dev.evalsync.testkit.slack.Payloads.reaction;
import static dev.evalsync.testkit.slack.Payloads.send;
import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.ingest.reply.DashboardLinks;
import dev.evalsync.ingest.slack.replies.ReplyTexts;
import dev.evalsync.ingest.slack.replies.RowNotifier;
import dev.evalsync.ingest.slack.replies.ThreadStore;
import dev.evalsync.schemas.events.Incident;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.ThreadEvent;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.slack.Agent;
import dev.evalsync.testkit.slack.FakeSlack;
import dev.evalsync.topics.Sender;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What operators are told: of the app's installation, of gates, and of open incidents. */
class SlackAlertsIT {
  private static final String NOTE = "It is 30 days";
  private static final FakeSlack SLACK = new FakeSlack();
  private static final Agent AGENT = new Agent();
  private static TestService service;

  @BeforeAll
  static void start(@TempDir Path folder) {
    SLACK.botToken = "xoxb-another";
    String config =
        "datasets: [{name: d}, {name: e}]\ngate: {min_pass_rate: 0.5}\n"
            + AGENT.config()
            + SLACK.config("signing_secret_env: SIGNING, alerts_channel: " + FakeSlack.ALERTS);
    service = TestService.start(folder, config, FakeSlack.VARIABLES);
  }

  @AfterAll
  static void stop() throws InterruptedException {
    service.close();
    SLACK.close();
    AGENT.close();
  }

  @Test
  void everyAlertFromTheStartOn() {
    wrongTokenAndMissingScopeShowBeforeAnyIncident();
    channelHearsOfEachTurnOfAnyDatasetsGate();
    openIncidentsAreListedOldestFirstAndCounted();
  }

  private static void wrongTokenAndMissingScopeShowBeforeAnyIncident() {
    Supplier<String> problems = () -> service.dataset("d").get("problems").toString();
    eventually(
        () ->
            assertThat(problems.get()).contains("refused the bot token with invalid_auth", "BOT"));
    String all = SLACK.scopes;
    SLACK.scopes = all.replace(",reactions:read", "");
    SLACK.botToken = FakeSlack.VARIABLES.get("BOT");
    eventually(() -> assertThat(problems.get()).contains("lacks reactions:read"));
    SLACK.scopes = all;
    eventually(() -> assertThat(problems.get()).isEqualTo("[]"));
  }

  private static void channelHearsOfEachTurnOfAnyDatasetsGate() {
    service.put(
        "e",
        "{\"id\":\"a\",\"input\":\"Window?\",\"expected\":\"30 days\",\"grader\":\"contains\"}");
    for (String answer : List.of("30 days", "90 days", "90 days", "30 days")) {
      AGENT.answer("Window?", answer);
      service.run("e");
    }
    service.put("e", "{\"id\":\"bare\",\"input\":\"Why?\"}");
    eventually(
        () ->
            assertThat(SLACK.postsTo(FakeSlack.ALERTS))
                .satisfiesExactly(
                    red -> assertThat(red).contains("turned red", "/datasets/e", "/runs/"),
                    green -> assertThat(green).contains("turned green"),
                    skipped -> assertThat(skipped).contains("being skipped")));
  }

  private static void openIncidentsAreListedOldestFirstAndCounted() {
    String second = SLACK.incident("Filed second?", "90 days", NOTE);
    String first = SLACK.incident("Filed &lt;first&gt;?", "90 days", NOTE);
    for (String thread : List.of(first, second)) {
      send(service, reaction(thread));
      SLACK.awaitReply(thread, 1);
    }
    service.awaitRows("d", 2);
    assertThat(service.get("/datasets/d").body())
        .containsSubsequence(
            "Open incidents",
            "Filed &lt;first&gt;?",
            FakeSlack.permalink(first),
            FakeSlack.permalink(second));
    assertThat(service.metric("evalsync_open_incidents", "dataset=\"d\"")).isEqualTo(2);
    AGENT.answer("Filed second?", NOTE);
    service.run("d");
    eventually(
        () -> assertThat(service.metric("evalsync_open_incidents", "dataset=\"d\"")).isEqualTo(1));
  }

  @Test
  void changeThatOnlyEditedTheNewsIsPostedOnceTheDayIsOver() {
    try (Sender sender = service.cluster().sender();
        ThreadStore threads = new ThreadStore(service.cluster(), "unserved", sender)) {
      threads.write(
          new ThreadEvent.Filed(
              "unserved",
              "slack-1",
              "C1",
              "1.0",
              null,
              new Report("Why?", "", NOTE, "", ""),
              null,
              List.of(),
              null));
      ReplyTexts texts = new ReplyTexts(new DashboardLinks(service::address), "unserved");
      // The hour of each run. The row fails in those with an even hour.
      for (int hour : List.of(0, 1, 2, 3, 5, 27, 29, 30)) {
        Clock clock =
            Clock.fixed(
                Instant.parse("2030-01-01T00:00:00Z").plus(Duration.ofHours(hour)), ZoneOffset.UTC);
        Counts results = Counts.of(hour % 2 == 0 ? Outcome.FAILED : Outcome.PASSED);
        new RowNotifier("unserved", threads, texts, clock)
            .judged(new Incident.RowJudged("unserved", "slack-1", "r", hour, "f", results));
      }
      assertThat(threads.replies("slack-1"))
          .extracting(
              reply ->
                  reply.about() + (reply.replaces() == null ? "" : " edits " + reply.replaces()))
          .containsExactly("news/1", "news/2", "news/3 edits news/2", "news/27", "news/30");
    }
  }
}
