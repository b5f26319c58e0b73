package dev.evalsync.service.slack;

import static dev.evalsync.testkit.slack.Payloads.command;
import static dev.evalsync.testkit.slack.Payloads.id;
import static dev.evalsync.testkit.slack.Payloads.mention;
import static dev.evalsync.testkit.slack.Payloads.reaction;
import static dev.evalsync.testkit.slack.Payloads.send;
import static dev.evalsync.testkit.slack.Payloads.shortcut;
import static dev.evalsync.testkit.slack.Payloads.signed;
import static dev.evalsync.testkit.slack.Payloads.submission;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.Texts;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.slack.Agent;
import dev.evalsync.testkit.slack.FakeSlack;
import dev.evalsync.topics.Topic;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SlackIT {
  private static final String NOTE = "They have two plants in Ontario";
  private static final FakeSlack SLACK = new FakeSlack();
  private static final Agent AGENT = new Agent();
  private static TestService service;

  @BeforeAll
  static void start(@TempDir Path folder) {
    service =
        TestService.start(
            folder,
            "datasets: [{name: d}]\n"
                + AGENT.config()
                + SLACK.config("signing_secret_env: SIGNING, channels: [C0HELP, C0CLOSED]"),
            FakeSlack.VARIABLES);
  }

  @AfterAll
  static void stop() throws InterruptedException {
    service.close();
    SLACK.close();
    AGENT.close();
  }

  private static JsonNode row(String thread) {
    Api.eventually(() -> assertThat(service.row("d", id(thread)).status()).isEqualTo(200));
    return service.row("d", id(thread)).json();
  }

  /**
   * The queues keep their order, so once a new incident has its reply, all earlier ones are done.
   */
  private static void settle() {
    String thread = SLACK.incident("Settled?", "No.", NOTE);
    send(service, reaction(thread));
    SLACK.awaitReply(thread, 1);
    row(thread);
  }

  private static String problems() {
    return service.dataset("d").get("problems").toString();
  }

  @Test
  void takesOnlyFreshSignedRequests() {
    String body = "{\"type\":\"url_verification\",\"challenge\":\"é1\"}";
    assertThat(signed(service, body, FakeSlack.SECRET, 200).json().get("challenge").asText())
        .isEqualTo("é1");
    assertThat(
            List.of(
                signed(service, body, "other", 0),
                signed(service, body, FakeSlack.SECRET, 400),
                signed(service, body, FakeSlack.SECRET, -400),
                service.post("/hooks/slack", body)))
        .extracting(Api.Reply::status)
        .containsOnly(401);
    assertThat(service.post("/hooks/slack", "ssl_check=1&token=t").status()).isEqualTo(200);
    for (String broken : List.of("{", "words", "payload=%7B", "{\"type\":\"event_callback\"}")) {
      assertThat(signed(service, broken, FakeSlack.SECRET, 0).status()).as(broken).isEqualTo(400);
    }
    for (String other :
        List.of(
            "{\"type\":\"app_rate_limited\"}",
            "{\"type\":\"event_callback\",\"event\":{\"type\":\"pin_added\"}}")) {
      assertThat(signed(service, other, FakeSlack.SECRET, 0).status()).as(other).isEqualTo(200);
    }
  }

  @Test
  void reactionsAndRetriesMakeOneMaskedSyncedRowThatCatchesTheBug() {
    String thread =
        SLACK.say(
            null,
            "U1",
            "<@UAGENT> Does AT&amp;T build in Canada? &lt;!channel&gt; Mail"
                + " <mailto:ada@example.com|ada@example.com>");
    String answer = SLACK.say(thread, "BAGENT", "Only in Texas.");
    SLACK.say(thread, "U3", "odd");
    SLACK.say(thread, "U3", "<https://cloud.langfuse.com/project/p/traces/tr-77aa|trace>");
    SLACK.say(thread, "U2", NOTE);
    ObjectNode event = reaction(answer);
    send(service, event);
    send(service, event);
    ObjectNode toned = reaction(thread);
    toned.withObject("/event").put("reaction", "test_tube::skin-tone-3");
    send(service, toned);
    settle();

    JsonNode row = row(thread);
    assertThat(row.at("/inputs/input").asText())
        .isEqualTo("Does AT&T build in Canada? <!channel> Mail [EMAIL]");
    assertThat(row.at("/outputs/notes").asText()).isEqualTo(NOTE);
    assertThat(row.at("/metadata/expected_behavior").asText()).isEqualTo(NOTE);
    assertThat(row.at("/metadata/bug_reference").asText()).isEqualTo(FakeSlack.permalink(thread));
    assertThat(row.at("/metadata/original_run").asText()).isEqualTo("tr-77aa");
    assertThat(
            service.get(Api.rowPath("d", id(thread)) + "/history").json().findValuesAsText("state"))
        .containsExactly("in_sync");
    assertThat(SLACK.awaitReply(thread, 1))
        .contains(
            "would have caught the bug", "/datasets/d/row?id=" + id(thread), "&lt;!channel&gt;")
        .doesNotContain("<!", "ada@");
    assertThat(service.run("d").toString()).doesNotContain("Only in Texas");
  }

  @Test
  void ignoresOtherReactionsOtherChannelsAndItself() {
    String thread = SLACK.incident("Ignored?", "No.", NOTE);
    List<ObjectNode> events = List.of(reaction(thread), reaction(thread), reaction(thread));
    events.get(0).withObject("/event").put("reaction", "eyes");
    events.get(1).withObject("/event/item").put("channel", "C0OTHER");
    events.get(2).withObject("/event").put("user", "USELF");
    events.forEach(event -> send(service, event));
    assertThat(send(service, command("t-other", "").put("channel_id", "C0OTHER")).body())
        .contains("no incidents from this channel");
    settle();
    assertThat(service.row("d", id(thread)).status()).isEqualTo(404);
    assertThat(SLACK.calls("conversations.replies")).noneMatch(call -> call.contains(thread));
  }

  @Test
  void complaintIsDraftUntilTheThreadGivesTheRestAndWeakNoteIsSharpened() {
    String thread = SLACK.say(null, "U1", "The bot is wrong about Acme again");
    send(service, reaction(thread));
    assertThat(SLACK.awaitReply(thread, 1)).contains("draft", "question:");
    Api.eventually(() -> assertThat(problems()).contains(FakeSlack.permalink(thread)));
    assertThat(service.row("d", id(thread)).status()).isEqualTo(404);

    send(
        service,
        mention(
            SLACK,
            thread,
            "question: Where does Acme build?\n"
                + "answer: Acme builds in Texas.\n"
                + "expected: It mentions Texas\n"
                + "run: run-41d7"));
    assertThat(SLACK.awaitReply(thread, 2)).contains("would not have caught", "sharper note");
    assertThat(row(thread).at("/metadata/original_run").asText()).isEqualTo("run-41d7");
    Api.eventually(() -> assertThat(problems()).doesNotContain(FakeSlack.permalink(thread)));

    send(service, mention(SLACK, thread, "expected: " + NOTE));
    assertThat(SLACK.awaitReply(thread, 3)).contains("Updated", "would have caught");
    Api.eventually(
        () -> assertThat(row(thread).at("/metadata/expected_behavior").asText()).isEqualTo(NOTE));
  }

  @Test
  void draftCanBeDiscardedAndUnreadableThreadSaysWhy() {
    String thread = SLACK.say(null, "U1", "nothing works");
    send(service, reaction(thread));
    Api.eventually(() -> assertThat(problems()).contains(FakeSlack.permalink(thread)));
    send(service, mention(SLACK, thread, "discard"));
    ObjectNode closed = reaction("1.5");
    closed.withObject("/event/item").put("channel", "C0CLOSED");
    send(service, closed);
    Api.eventually(
        () ->
            assertThat(problems())
                .contains("C0CLOSED/p15", "Invite the app", "was not sent")
                .doesNotContain(FakeSlack.permalink(thread)));
  }

  @Test
  void shortcutOpensFilledFormThatLintsTheNote() {
    String longAnswer = "Texas. ".repeat(600).strip();
    String thread = SLACK.incident("Is 1 &lt; 2 in Canada?", longAnswer, "this should be a yes");
    // A first call that is slow opens the form with less in it.
    settle();
    send(
        service,
        shortcut("t-form", SLACK.message(SLACK.say(thread, "U3", "trace id: 4bf92f3577b34da6"))));
    JsonNode view = SLACK.awaitView("t-form");
    assertThat(view.findValuesAsText("initial_value"))
        .containsExactly(
            "Is 1 < 2 in Canada?",
            Texts.shorten(longAnswer, 3000),
            "this should be a yes",
            "4bf92f3577b34da6");

    JsonNode advice = send(service, submission(view, Map.of())).json();
    assertThat(advice.get("response_action").asText()).isEqualTo("errors");
    assertThat(advice.at("/errors/expected").asText()).contains("bare verdict");
    assertThat(
            send(service, submission(view, Map.of("question", " ")))
                .json()
                .get("errors")
                .has("question"))
        .isTrue();
    assertThat(
            send(
                    service,
                    submission(
                        view,
                        Map.of("expected", NOTE + " &amp;", "failure_mode", "tool-selection")))
                .body())
        .isEmpty();
    SLACK.awaitReply(thread, 1);
    JsonNode row = row(thread);
    assertThat(row.at("/outputs/notes").asText()).isEqualTo(NOTE + " &amp;");
    assertThat(row.at("/metadata/failure_mode").asText()).isEqualTo("tool-selection");
    assertThat(row.at("/metadata/bad_answer").asText()).isEqualTo(longAnswer);

    send(service, reaction(thread));
    settle();
    assertThat(row(thread)).isEqualTo(row);
    assertThat(
            send(
                    service,
                    submission(view, Map.of("expected", "wrong", "send_anyway", "send_anyway")))
                .body())
        .isEmpty();
    assertThat(SLACK.awaitReply(thread, 2)).contains("About the note");
    assertThat(send(service, submission(view, Map.of())).body())
        .as("the same note, sent again")
        .isEmpty();
    SLACK.awaitReply(thread, 3);
    send(service, mention(SLACK, thread, "expected: It names Quebec"));
    Api.eventually(
        () -> assertThat(row(thread).at("/outputs/notes").asText()).isEqualTo("It names Quebec"));
  }

  @Test
  void commandOpensEmptyFormOrShowsTheState() {
    send(service, command("t-empty", ""));
    JsonNode view = SLACK.awaitView("t-empty");
    assertThat(view.findValues("initial_value")).isEmpty();
    ObjectNode filled = submission(view, Map.of("question", "Typed in?", "expected", NOTE));
    send(service, filled);
    send(service, filled);
    assertThat(SLACK.awaitReply(null, 1)).contains("Typed in?", "I don't know the bad answer");
    String thread = SLACK.posts(null).get(0).get("ts").asText();
    Api.eventually(
        () ->
            assertThat(service.get("/api/v1/datasets/d/examples").json().get("examples"))
                .filteredOn(row -> row.at("/inputs/input").asText().equals("Typed in?"))
                .extracting(row -> row.at("/metadata/bug_reference").asText())
                .containsExactly(FakeSlack.permalink(thread)));
    send(service, mention(SLACK, thread, "answer: In Texas."));
    assertThat(SLACK.awaitReply(thread, 1)).contains("Updated", "would have caught");

    Api.eventually(
        () -> {
          JsonNode dataset = service.dataset("d");
          assertThat(send(service, command("t-state", "status")).json().get("text").asText())
              .contains(
                  "has " + Texts.count(dataset.get("rows").asInt(), "row"),
                  Texts.percent(dataset.get("pass_rate").asDouble()) + " passed");
        });
  }

  @Test
  void ridesOutErrorsAndLimitsWithoutRereadingOrRepeating() {
    settle();
    String thread = SLACK.incident("Limited?", "No.", "hm");
    SLACK.say(thread, "U2", "expected: " + NOTE);
    SLACK.failNext(
        "conversations.replies", FakeSlack.error("internal_error"), null, FakeSlack.limited());
    SLACK.loseNextReply("chat.postMessage");
    send(service, reaction(thread));
    assertThat(row(thread).at("/outputs/notes").asText()).isEqualTo(NOTE);
    settle();
    assertThat(SLACK.replies(thread)).hasSize(1);
    assertThat(
            SLACK.calls("conversations.replies").stream()
                .filter(call -> call.contains(thread))
                .limit(4)
                .map(call -> call.contains("cursor")))
        .containsExactly(false, false, true, true);
  }

  @Test
  void malformedRecordIsSetAsideAndHoldsUpNothing() throws Exception {
    byte[] key = "d/bad".getBytes(UTF_8);
    try (Producer<byte[], byte[]> producer = service.cluster().producer(Map.of())) {
      for (Topic topic : List.of(Topic.INCIDENTS, Topic.THREADS)) {
        String name = service.cluster().name(topic);
        producer.send(new ProducerRecord<>(name, topic.partition(key, 2), key, key)).get();
        Api.eventually(() -> assertThat(problems()).contains(name));
      }
    }
    settle();
  }

  @Test
  void rowThatPassesAtOnceIsToldSoAndHearsOfItsRegression() {
    String early = SLACK.incident("Fixed already?", "In Texas.", NOTE);
    AGENT.answer("Fixed already?", NOTE);
    send(service, reaction(early));
    assertThat(SLACK.awaitReply(early, 2)).contains("already passes");
    AGENT.answer("Fixed already?", "In Texas.");
    service.run("d");
    assertThat(SLACK.awaitReply(early, 3)).contains("Regressed");
  }
}
