package dev.evalsync.service;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.Browser;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.testkit.slack.FakeSlack;
import dev.evalsync.testkit.slack.Payloads;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Cookie;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;

/** What a team does in the dashboard, in a real browser. */
class TeamworkIT {
  private static final String HOSTILE = "</textarea><img src=x onerror=alert(1)>";
  private static final FakeSlack SLACK = new FakeSlack();
  private static GitRepo repo;
  private static TestService service;
  private static Browser browser;
  private static String firstRun;

  @BeforeAll
  static void start(@TempDir Path folder) {
    browser = new Browser();
    repo = new GitRepo(folder);
    repo.write("research.jsonl", TestFiles.read(TestFiles.SAMPLE)).push();
    TestFiles.write(
        folder.resolve("support.yaml"),
        """
        - id: refund
          input: How long do refunds take?
          notes: Should say 30 days
          expected_behavior: Should say a month
          tags: [billing]
        - id: hours
          input: When do you open?
          notes: Should say 9 am
        """);
    TestFiles.write(
        folder.resolve("support-answers.jsonl"),
        """
        {"id":"refund","answer":"They take 30 days."}
        {"id":"hours","answer":"We open at 10 am."}
        """);
    service =
        TestService.start(
            folder,
            """
            datasets:
              - {name: research, git: {url: remote.git, poll: 100ms, write_back: true}, target: {type: recorded, file: "%s"}}
              - {name: support, files: support.yaml, target: {type: recorded, file: support-answers.jsonl}}
            """
                    .formatted(TestFiles.SAMPLE_ANSWERS)
                + SLACK
                    .config("signing_secret_env: SIGNING")
                    .replace("dataset: d", "dataset: support"),
            FakeSlack.VARIABLES);
    firstRun = service.awaitRuns("research", 1).get("run").asText();
    service.awaitRuns("support", 1);
  }

  @AfterAll
  static void stop() throws InterruptedException {
    Optional.ofNullable(service).ifPresent(TestService::close);
    Optional.ofNullable(browser).ifPresent(Browser::close);
    SLACK.close();
  }

  @BeforeEach
  void beGrace() {
    open("/");
    browser.driver().manage().addCookie(new Cookie("evalsync_name", "Grace"));
  }

  @AfterEach
  void noScriptFailed() {
    assertThat(browser.errors()).allMatch(error -> error.matches(".*status of (409|412).*"));
  }

  @Test
  void newcomerAddsARowWithAdviceAndIsAskedForANameOnce() {
    browser.driver().manage().deleteAllCookies();
    open("/datasets/support");
    browser.click(By.linkText("Add a row"));
    type("input", "Do you ship to Canada?");
    type("notes", "see thread");
    browser.until(() -> assertThat(browser.find("#advice").getText()).isNotBlank());
    browser.photograph("add");
    type("notes", "Should say yes " + HOSTILE);
    type("id", "hours");
    press("Add the row");
    browser.photograph("name");
    browser.find("dialog input").sendKeys("Zoë", Keys.ENTER);

    browser.awaitText("There is a row \"hours\" already");
    assertThat(typed("notes")).isEqualTo("Should say yes " + HOSTILE);
    type("id", "");
    type("tags", "\"a, b\", c");
    press("Add the row");

    browser.awaitText("do-you-ship-to-canada-", "api by Zoë", "Should say yes " + HOSTILE);
    assertThat(browser.findAll("main img")).isEmpty();
    browser.awaitText("in_sync");
    browser.find("body").sendKeys("e");
    browser.until(() -> assertThat(typed("tags")).isEqualTo("\"a, b\", c"));
  }

  @Test
  void noteInGitIsTriedProposedAndMerged() {
    String note = "The 2025 annual report gives 410 employees";
    open("/datasets/research/row?id=halvern-headcount");
    browser.awaitText("research.jsonl:" + lineOf("halvern-headcount"));
    browser.find("body").sendKeys("e");
    type("notes", note);
    press("Try on the last answer");
    browser.until(
        () ->
            assertThat(browser.find("#trial").getText())
                .containsSubsequence("With your edit", "passed", "The last answer", "failed"));
    browser.photograph("edit");
    press("Propose");

    browser.awaitText("Proposed, and not merged yet", note);
    browser.photograph("proposed");
    assertThat(service.row("research", "halvern-headcount").body())
        .contains("340")
        .doesNotContain(note);
    Api.eventually(
        () -> {
          repo.git("fetch", "-q", "origin");
          assertThat(repo.git("log", "-p", "--all")).contains(note);
        });
    repo.git("merge", "-q", "--no-ff", "--no-commit", "origin/evalsync/research");
    repo.push();

    browser.until(
        () ->
            assertThat(browser.find("main").getText())
                .doesNotContain("Proposed", "failed")
                .contains("by Grace", "passed", note));
    Api.eventually(() -> assertThat(service.get("/").body()).doesNotContain("to merge"));
  }

  @Test
  void divergedRowIsSettledInItsFile() {
    open("/datasets/support/row?id=refund");
    browser.awaitText("diverged", "support.yaml:1");
    browser.photograph("diverged");
    press("Take the note");

    browser.awaitText("in_sync", "by Grace");
    assertThat(TestFiles.read(service.dataDir().resolveSibling("support.yaml")))
        .contains("expected_behavior: Should say 30 days\n  tags: [billing]");
  }

  @Test
  void laterOfTwoEditorsSeesTheOthersTextAndKeepsTheirOwn() {
    open("/datasets/support/edit?id=hours");
    type("notes", "Should say 10 am");
    assertThat(
            service
                .send(
                    "PATCH",
                    Api.rowPath("support", "hours"),
                    "{\"notes\":\"Should say 8 am\",\"tags\":[\"theirs\"]}")
                .status())
        .isEqualTo(202);
    press("Save");

    browser.awaitText("Someone else changed this row", "Should say 8 am");
    assertThat(List.of(typed("notes"), typed("tags")))
        .containsExactly("Should say 10 am", "theirs");
    browser.photograph("conflict");
    press("Save");
    browser.awaitText("Saved.", "Should say 10 am", "theirs");

    type("comment", "Too kind " + HOSTILE);
    browser.until(() -> browser.find(".opinion button + button").click());
    browser.awaitText("Grace disagrees", "Too kind " + HOSTILE);
    browser.photograph("labelled");
    press("Run this row");
    browser.awaitText("1 chosen row", "The only row passed");
  }

  @Test
  void thirtyResultsAreLabelledByKeyboardWithTheVerdictHidden() {
    open("/runs/" + firstRun);
    browser.click(By.linkText("Review the judge"));
    Set<String> rows = new HashSet<>();
    for (int done = 0; done < 30; done++) {
      String count = done < 20 ? done + " of the 20 labels" : "on " + done + " labels";
      browser.until(() -> assertThat(browser.find("#so-far").getText()).contains(count));
      assertThat(browser.find("#drawn").getDomProperty("innerHTML"))
          .contains("Answer")
          .doesNotContain("badge", "score ", "reason", "Warnings");
      rows.add(browser.find("#drawn h2").getText());
      browser.find("body").sendKeys(done % 10 == 9 ? "n" : "y");
    }
    browser.awaitText("on 30 labels", "By people", "I meant right");
    browser.photograph("review");
    browser.find("body").sendKeys("u");
    browser.awaitText("on 30 labels", "I meant wrong");

    assertThat(rows).hasSize(30);
    List<JsonNode> labels =
        service.get("/api/v1/datasets/research/labels").body().lines().map(Api::json).toList();
    assertThat(labels)
        .hasSize(30)
        .allMatch(
            label ->
                label.get("drawn").asBoolean() && label.get("author").asText().equals("Grace"));
    assertThat(labels).filteredOn(label -> !label.get("label").asBoolean()).hasSize(2);
    open("/runs/" + firstRun);
    browser.photograph("reviewed-run");
    open("/datasets/research?tag=finance");
    browser.awaitText(
        "tag finance",
        "By people",
        "on " + service.get("/api/v1/datasets/research?tag=finance").json().get("rows") + " rows");
    browser.photograph("reviewed-dataset");
  }

  @Test
  void draftsFromSlackAreCompletedOrDiscarded() {
    List<String> threads =
        List.of(
            SLACK.say(null, "U1", "The bot is wrong again"),
            SLACK.say(null, "U1", "The bot is wrong again"));
    threads.forEach(thread -> Payloads.send(service, Payloads.reaction(thread)));
    threads.forEach(thread -> SLACK.awaitReply(thread, 1));
    browser.awaitText("2 drafts from Slack to complete");
    browser.photograph("today");
    open("/datasets/support/draft?id=" + Payloads.id(threads.get(0)));
    type("input", "Are you open on Sundays?");
    type("notes", "Should say that we are closed on Sundays");
    browser.photograph("draft");
    press("Make it a row");
    browser.awaitText("slack", "by Grace in the dashboard", "closed on Sundays");

    open("/datasets/support");
    browser.awaitText("Open incidents", "Are you open on Sundays?", "Waiting for a person");
    browser.photograph("incidents");
    browser.click(By.cssSelector("#waiting a"));
    press("Discard the draft");
    browser.until(
        () ->
            assertThat(browser.find("main").getText())
                .contains("Open incidents")
                .doesNotContain("Waiting for a person"));
    assertThat(SLACK.awaitReply(threads.get(1), 2)).contains("as Grace in the dashboard asked");
  }

  private static int lineOf(String id) {
    return (int)
            TestFiles.read(TestFiles.SAMPLE).lines().takeWhile(line -> !line.contains(id)).count()
        + 1;
  }

  private static void open(String path) {
    browser.open(service.address() + path);
  }

  private static void type(String field, String text) {
    browser.until(
        () -> {
          WebElement box = browser.find("main [name=" + field + "]");
          box.clear();
          box.sendKeys(text);
        });
  }

  private static String typed(String field) {
    return browser.find("main [name=" + field + "]").getDomProperty("value");
  }

  private static void press(String label) {
    browser.click(By.xpath("//button[.='" + label + "']"));
  }
}
