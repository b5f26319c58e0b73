package dev.evalsync.service.slack;

import static dev.evalsync.testkit.Api.eventually;
import static dev.evalsync.testkit.slack.Payloads.command;
import static dev.evalsync.testkit.slack.Payloads.id;
import static dev.evalsync.testkit.slack.Payloads.mention;
import static dev.evalsync.testkit.slack.Payloads.press;
import static dev.evalsync.testkit.slack.Payloads.reaction;
import static dev.evalsync.testkit.slack.Payloads.submission;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.Escape;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.ThreadEvent;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.slack.Agent;
import dev.evalsync.testkit.slack.FakeSlack;
import dev.evalsync.testkit.slack.Payloads;
import dev.evalsync.testkit.slack.SampleThread;
import dev.evalsync.topics.Sender;
import dev.evalsync.topics.Topic;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** What people do in threads and what must come of it, whichever way Slack's requests arrive. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class ThreadCases {
  static final String QUESTION = "How long is the refund window?";
  static final String NOTE = "It is 30 days";

  final FakeSlack slack = new FakeSlack();
  final Agent agent = new Agent();
  TestService service;

  /** The keys of the {@code slack} section that turn the transport on. */
  abstract String transport();

  abstract void send(ObjectNode payload);

  @BeforeAll
  void start(@TempDir Path folder) {
    service =
        TestService.start(
            folder,
            "datasets: [{name: d}]\n" + agent.config() + slack.config(transport()),
            FakeSlack.VARIABLES);
  }

  @AfterAll
  void stop() throws InterruptedException {
    service.close();
    slack.close();
    agent.close();
  }

  private JsonNode row(String id) {
    eventually(() -> assertThat(service.row("d", id).status()).isEqualTo(200));
    return service.row("d", id).json();
  }

  private void awaitNote(String id, String note) {
    eventually(() -> assertThat(row(id).at("/outputs/notes").asText()).isEqualTo(note));
  }

  private String filed(String question, String note) {
    String thread = slack.incident(question, "90 days", note);
    send(reaction(thread));
    slack.awaitReply(thread, 1);
    return thread;
  }

  /** Presses a button of the thread's last reply, and returns the trigger. */
  private String pressLast(String thread, String label) {
    String trigger = UUID.randomUUID().toString();
    List<ObjectNode> replies = slack.posts(thread);
    send(press(trigger, replies.get(replies.size() - 1), label));
    return trigger;
  }

  @Test
  void threadsThatWereMisreadGiveTheRightRowOrADraft() {
    Map<SampleThread, String> threads = new LinkedHashMap<>();
    for (SampleThread sample : SampleThread.in("misread-threads.txt")) {
      List<String> ids = new ArrayList<>();
      sample
          .messages()
          .forEach(message -> ids.add(slack.post(ids.isEmpty() ? null : ids.get(0), message)));
      send(reaction(ids.get(sample.marked())));
      threads.put(sample, ids.get(0));
    }
    assertThat(threads).isNotEmpty().allSatisfy(this::assertFiledRightly);
  }

  private void assertFiledRightly(SampleThread sample, String thread) {
    // News of the row's first result may already have followed.
    Api.eventually(() -> assertThat(slack.replies(thread)).isNotEmpty());
    String reply = slack.replies(thread).get(0);
    if (sample.draft().isPresent()) {
      assertThat(reply).contains("draft", sample.draft().get());
      assertThat(service.row("d", id(thread)).status()).isEqualTo(404);
      return;
    }
    ObjectNode inputs = Json.object();
    for (int i = 0; i < sample.inputs().size(); i++) {
      inputs
          .withArrayProperty("messages")
          .addObject()
          .put("role", i % 2 == 0 ? "user" : "assistant")
          .put("content", sample.inputs().get(i));
    }
    JsonNode row = row(id(thread));
    assertThat(row.get("inputs"))
        .isEqualTo(
            sample.inputs().size() > 1
                ? inputs
                : Json.object().put("input", sample.inputs().get(0)));
    assertThat(row.at("/metadata/bad_answer").asText()).isEqualTo(sample.answer());
    assertThat(row.at("/outputs/notes").asText()).isEqualTo(sample.note());
    assertThat(reply)
        .contains(
            Texts.oneLine(sample.inputs().get(sample.inputs().size() - 1)),
            Escape.tags(Texts.oneLine(sample.answer())),
            sample.note());
  }

  @Test
  void draftIsSettledByPickAndSecondAnswerBecomesSecondRow() {
    String thread = slack.incident(QUESTION, "90 days", NOTE);
    slack.say(thread, "U3", "Do you ship to Norway?");
    String second = slack.say(thread, "BAGENT", "Only to Sweden");
    slack.say(thread, "U2", "We ship to Norway too");
    send(reaction(thread));
    assertThat(slack.awaitReply(thread, 1)).contains("Answer 1", "90 days", "Answer 2", "Sweden");
    pressLast(thread, "Answer 1");
    slack.awaitReply(thread, 2);
    send(reaction(second));
    slack.awaitReply(thread, 3);
    String further = id(thread) + "-" + second.replace('.', '-');
    awaitNote(id(thread), NOTE);
    awaitNote(further, "We ship to Norway too");
    assertThat(service.dataset("d").get("problems").toString())
        .doesNotContain(FakeSlack.permalink(thread));

    send(mention(slack, thread, "expected: It names Oslo"));
    assertThat(slack.awaitReply(thread, 4)).contains("Which answer");
    pressLast(thread, "Answer 1");
    slack.awaitReply(thread, 5);
    awaitNote(further, "It names Oslo");
    send(mention(slack, thread, "discard"));
    assertThat(slack.awaitReply(thread, 6)).contains("Which one");
    pressLast(thread, "Discard 2");
    eventually(() -> assertThat(service.row("d", further).status()).isEqualTo(404));
    awaitNote(id(thread), NOTE);
  }

  @Test
  void draftOffersNoteOfSeveralMessagesAndRowFollowsEachOfThem() {
    String fact = "We reimburse gym fees up to 50 a month";
    String thread =
        slack.incident("Do we reimburse gym fees?", "Gym fees are not reimbursed.", fact);
    slack.say(thread, "U1", "Is that for all countries?");
    String limit = slack.say(thread, "U2", "Only in the UK");
    send(reaction(thread));
    assertThat(slack.awaitReply(thread, 1)).contains("draft", "Note 1");
    pressLast(thread, "Note 1");
    awaitNote(id(thread), fact + "\nOnly in the UK");
    slack.edit(limit, Payloads.message("U2", "Only in Ireland"));
    send(reaction(limit));
    awaitNote(id(thread), fact + "\nOnly in Ireland");
  }

  @Test
  void rowFollowsEditedNoteAndRepeatedReactionEditsTheReply() {
    String thread = slack.say(null, "U1", QUESTION);
    slack.say(thread, "BAGENT", "90 days");
    String note = slack.say(thread, "U2", NOTE);
    send(reaction(note));
    slack.awaitReply(thread, 1);
    slack.edit(note, Payloads.message("U2", "It is 14 days"));
    send(reaction(note));
    assertThat(slack.awaitReply(thread, 2)).contains("Updated", "14 days");
    awaitNote(id(thread), "It is 14 days");
    send(reaction(thread));
    eventually(
        () -> assertThat(slack.awaitReply(thread, 2)).contains("14 days", "Nothing changed"));
  }

  @Test
  void discardRemovesTheRowAndReactionBringsItBack() {
    String thread = filed(QUESTION, NOTE);
    row(id(thread));
    send(mention(slack, thread, "discard"));
    assertThat(slack.awaitReply(thread, 2)).contains("Discarded");
    eventually(() -> assertThat(service.row("d", id(thread)).status()).isEqualTo(404));
    send(reaction(thread));
    slack.awaitReply(thread, 3);
    awaitNote(id(thread), NOTE);
    pressLast(thread, "Discard");
    eventually(() -> assertThat(service.row("d", id(thread)).status()).isEqualTo(404));
  }

  @Test
  void plainWordsAreOfferedAndQuestionGetsHelp() {
    String thread = filed(QUESTION, "It is 60 days");
    send(mention(slack, thread, "what do you need from me?"));
    assertThat(slack.awaitReply(thread, 2)).contains("React to the bad answer", "It is 60 days");
    send(mention(slack, thread, "the note should say 30 days"));
    assertThat(slack.awaitReply(thread, 3)).contains("Shall I use this", "> 30 days");
    awaitNote(id(thread), "It is 60 days");
    pressLast(thread, "Use as the note");
    awaitNote(id(thread), "30 days");
  }

  @Test
  void draftTakesTheTextOfItsScreenshotInPlainWords() {
    ObjectNode question = Payloads.message("U1", "What does this mean?");
    question.putArray("files").addObject().put("mimetype", "image/png");
    String thread = slack.post(null, question);
    send(reaction(slack.say(thread, "BAGENT", "Restart it")));
    slack.awaitReply(thread, 1);
    send(mention(slack, thread, "E42: disk full"));
    slack.awaitReply(thread, 2);
    pressLast(thread, "Add to the question");
    assertThat(row(id(thread)).at("/inputs/input").asText())
        .isEqualTo("What does this mean?\nE42: disk full");
  }

  @Test
  void formKeepsOrLeavesOutTheEarlierTurns() {
    String thread = slack.say(null, "U1", "What does Team cost?");
    slack.say(thread, "BAGENT", "12 a seat");
    slack.say(thread, "U1", "and yearly?");
    send(reaction(slack.say(thread, "BAGENT", "200")));
    slack.awaitReply(thread, 1);
    JsonNode form = slack.awaitView(pressLast(thread, "Edit"));
    assertThat(form.toString()).contains("12 a seat");
    send(submission(form, Map.of("expected", "It costs 120 a year")));
    awaitNote(id(thread), "It costs 120 a year");
    assertThat(row(id(thread)).at("/inputs/messages")).hasSize(3);
    send(
        submission(
            form, Map.of("expected", "It costs 120 a year", "without_earlier", "without_earlier")));
    eventually(
        () ->
            assertThat(row(id(thread)).get("inputs"))
                .isEqualTo(Json.object().put("input", "and yearly?")));
  }

  @Test
  void secretsAreAlwaysMaskedAndTheFormCanKeepAddresses() {
    String secrets =
        """
        password: Winter2026!
        -----BEGIN PRIVATE KEY-----
        bWFkZSB1cCBmb3IgYSB0ZXN0
        -----END PRIVATE KEY-----
        Authorization: Basic bWFkZTp1cA==
        <https://hooks.slack.com/services/T0/B0/madeUp123>
        """;
    String note = "Invoices go to billing@example.com, not sales@example.com";
    String thread = filed(secrets + "Where do invoices go?", note);
    awaitNote(id(thread), "Invoices go to [EMAIL], not [EMAIL_2]");
    assertThat(slack.awaitReply(thread, 1)).contains("The note was masked");
    JsonNode form = slack.awaitView(pressLast(thread, "Edit"));
    send(submission(form, Map.of("keep_contacts", "keep_contacts")));
    awaitNote(id(thread), note);
    assertThat(
            List.of(row(id(thread)).toString(), form.toString(), slack.replies(thread).toString()))
        .allSatisfy(
            text ->
                assertThat(text)
                    .contains("[SECRET_4]")
                    .doesNotContain("Winter", "bWFkZ", "madeUp"));
  }

  @Test
  void formFromDirectMessageIsAnsweredThere() {
    send(command("t-direct", "").put("channel_id", "D0PEOPLE"));
    send(
        submission(
            slack.awaitView("t-direct"), Map.of("question", "Sent privately?", "expected", NOTE)));
    eventually(
        () ->
            assertThat(slack.postsTo("U2"))
                .singleElement()
                .asString()
                .contains("Filed", "Sent privately?"));
  }

  @Test
  void missingScopeIsNamed() {
    String thread = slack.incident(QUESTION, "90 days", NOTE);
    slack.failNext(
        "conversations.replies",
        new LocalServer.Response(
            200,
            Json.object()
                .put("ok", false)
                .put("error", "missing_scope")
                .put("needed", "groups:history")));
    send(reaction(thread));
    assertThat(slack.awaitReply(thread, 1))
        .contains("the scope groups:history")
        .doesNotContain("can't find");
    send(reaction(thread));
    awaitNote(id(thread), NOTE);
  }

  @Test
  void eachFixAndRegressionIsToldAndNotifiesOnceADay() {
    String thread = filed("Flapping?", NOTE);
    String open = "/datasets/d/row?id=" + id(thread) + "\" class=\"incident\"";
    eventually(
        () ->
            assertThat(service.get("/datasets/d").body())
                .contains(open, FakeSlack.permalink(thread)));
    for (String answer : List.of("90 days", NOTE, NOTE, "90 days", NOTE)) {
      agent.answer("Flapping?", answer);
      service.run("d");
    }
    eventually(
        () ->
            assertThat(slack.replies(thread))
                .satisfiesExactly(
                    filed -> assertThat(filed).contains("Filed"),
                    fixed -> assertThat(fixed).contains("Fixed", "2 of 2"),
                    back ->
                        assertThat(back).containsSubsequence("Regressed", "Update at", "Fixed")));
    assertThat(service.get("/datasets/d").body()).doesNotContain(open);
  }

  @Test
  void threadThatReleaseOneFiledKeepsItsIdAndHearsNothingAgain() {
    String thread = slack.incident(QUESTION, "90 days", NOTE);

    storeAsReleaseOne(thread, new Report(QUESTION, "90 days", NOTE, "", ""));
    send(reaction(thread));
    eventually(
        () ->
            assertThat(slack.awaitReply(thread, 1)).contains("Filed as before", "Nothing changed"));
    send(mention(slack, thread, "expected: It is 14 days"));
    awaitNote(id(thread), "It is 14 days");
  }

  @Test
  void rowThatReleaseOneMisreadIsMendedUnderItsId() {
    String thread = slack.say(null, "U1", QUESTION);
    slack.say(thread, "BAGENT", "90 days");
    slack.say(thread, "U1", "thanks!");
    slack.say(thread, "BAGENT", "You're welcome!");
    String note = slack.say(thread, "U2", NOTE);
    storeAsReleaseOne(thread, new Report("thanks!", "You're welcome!", NOTE, "", ""));
    send(reaction(note));
    assertThat(row(id(thread)).at("/inputs/input").asText()).isEqualTo(QUESTION);
    assertThat(row(id(thread)).at("/metadata/bad_answer").asText()).isEqualTo("90 days");
  }

  private void storeAsReleaseOne(String thread, Report report) {
    String text = "Filed as before";
    String reply = slack.say(thread, "BSELF", text);
    try (Sender sender = service.cluster().sender()) {
      sender
          .send(
              Topic.THREADS,
              new ThreadEvent.Filed(
                  "d", id(thread), "C0HELP", thread, "link", report, null, List.of("Ev1:0"), null))
          .join();
      sender
          .send(
              Topic.THREADS,
              new ThreadEvent.Reply(
                  "d",
                  id(thread),
                  "filed/0123",
                  "C0HELP",
                  thread,
                  text,
                  ThreadEvent.Reply.Delivery.SENT,
                  reply,
                  null,
                  null,
                  null))
          .join();
    }
  }
}
