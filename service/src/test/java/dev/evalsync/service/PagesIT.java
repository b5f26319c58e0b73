package dev.evalsync.service;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.Browser;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;

class PagesIT {
  private static final String HOSTILE = "<img src=x onerror=alert(1)></script>\"'{{7*7}}&amp;";
  private static final String TOKEN = "open-sesame";

  @TempDir Path folder;

  @Test
  void walkFromTheOverviewToFailingRowAndComparisonWithHostileText() {
    try (Browser browser = new Browser();
        LocalServer judge = new LocalServer(request -> verdict(1))) {
      String id = "../a/" + HOSTILE;
      pushHostileRow(id);
      String config =
          judge.asJudge()
              + "datasets: [{name: d, git: {url: remote.git}, target: {type: recorded, file:"
              + " answers.jsonl}}]";
      try (TestService service =
          TestService.start(folder, config, Map.of("EVALSYNC_TOKEN", TOKEN))) {
        signIn(browser, service);
        browser.click(By.linkText("d"));
        browser.click(By.partialLinkText("Full run"));
        browser.click(button("Make this the baseline"));
        browser.until(
            () ->
                assertThat(browser.find(".heading").getText())
                    .contains("baseline")
                    .doesNotContain("Make this"));

        judge.answerWith(request -> verdict(0));
        TestFiles.write(
            folder.resolve("answers.jsonl"),
            Json.write(Json.object().put("id", id).put("answer", "worse " + HOSTILE)));
        browser.click(By.linkText("d"));
        browser.click(button("Start a run"));
        browser.awaitText("Compare with the baseline");

        browser.click(By.linkText("evalsync"));
        browser.awaitText("-100.0 points", "on 1 row");
        browser.click(By.linkText("d"));
        browser.until(() -> browser.find("body").sendKeys("/"));
        browser.driver().switchTo().activeElement().sendKeys("THREE PLANTS <img", Keys.ENTER);
        browser.until(() -> assertThat(browser.driver().getCurrentUrl()).contains("q=THREE"));
        showsOnlyText(browser, "in ", "tag ", "mode ");
        browser.click(By.cssSelector(".rows .lead a"));
        showsOnlyText(
            browser,
            "../a/",
            "in ",
            "ref ",
            "two plants ",
            "three plants ",
            "rubric ",
            "mode ",
            "other ",
            "tag ",
            "worse ",
            "reason ");
        assertThat(List.of(browser.find("del").getText(), browser.find("ins").getText()))
            .containsExactly("two", "three");
        assertThat(browser.findAll(".links a[rel]"))
            .extracting(link -> link.getDomAttribute("href"))
            .containsExactly("https://example.com/\"><b>");

        browser.click(By.linkText("Open the run"));
        browser.awaitText("1 of 1 row failed");
        showsOnlyText(browser, "worse ", "reason ");
        browser.click(By.linkText("Compare with the baseline"));
        showsOnlyText(browser, "answer ", "worse ");
        assertThat(browser.find("#regressed").getText()).contains("2 of 2 passed", "0 of 2 passed");
        assertThat(browser.errors()).isEmpty();
      }
    }
  }

  @Test
  void everyPageFitsPhoneAndFollowsChanges() {
    try (Browser browser = new Browser()) {
      GitRepo repo = new GitRepo(folder);
      repo.write("research.jsonl", TestFiles.read(TestFiles.SAMPLE)).push();
      Path answers =
          TestFiles.write(
              folder.resolve("answers.jsonl"), TestFiles.read(TestFiles.SAMPLE_ANSWERS));
      try (TestService service =
          TestService.start(
              folder,
              """
              target: {type: recorded, file: answers.jsonl}
              gate: {min_pass_rate: 0.8}
              datasets: [{name: research, git: {url: remote.git, poll: 100ms}}, {name: incidents}]
              """)) {
        String first = service.awaitRuns("research", 1).get("run").asText();
        service.post("/api/v1/runs/" + first + "/baseline", "");
        browser.open(service.address() + "/datasets/research");
        repo.edit(
                "research.jsonl",
                rows -> rows.replaceFirst("The company has 340", "The company has 410"))
            .push();
        service.awaitRuns("research", 2);
        repo.edit(
                "research.jsonl",
                rows ->
                    rows.replaceFirst(
                                "The owner is Sunvara Holdings; it",
                                "Must name Sunvara Holdings as the owner; it")
                            .replace(
                                "\"expected_behavior\":\"The owner is",
                                "\"expected_behavior\":\"The parent is")
                        + "{\"id\":\"new-row\",\"input\":\"Who audits Norvale Foods?\"}\n")
            .push();
        browser.awaitText("50 rows", "An answer fell short", "Diverged", "Misleading notes");
        browser.until(() -> assertThat(browser.findAll(".chart canvas")).hasSize(1));
        service.awaitRuns("research", 3);
        TestFiles.write(
            answers,
            TestFiles.read(answers)
                .replace("It raised 45", "It raised 54")
                .replace("was 8.9 percent", "was 6.4 percent")
                .replace("It operates 11", "It operates 17"));
        String second = service.run("research").get("run").asText();

        Map.of(
                "overview",
                "/",
                "dataset",
                "/datasets/research",
                "row",
                "/datasets/research/row?id=arbelo-parent",
                "run",
                "/runs/" + second,
                "comparison",
                "/compare?a=" + first + "&b=" + second)
            .forEach((name, path) -> photograph(browser, service, name, path));
        assertThat(browser.errors()).isEmpty();

        browser.open(service.address() + "/datasets/research?outcome=failed&tag=finance");
        assertThat(browser.findAll(".rows .lead a"))
            .extracting(link -> link.getText())
            .containsExactly("cobaltine-growth", "lumetra-funding");
        browser.open(service.address() + "/datasets/research");
        browser.click(By.linkText("Next page"));
        browser.awaitText("zenthe-share-price");
        browser.click(By.linkText("Previous page"));
        browser.awaitText("arbelo-parent", "The local judge is modest");
      }
    }
  }

  private void pushHostileRow(String id) {
    GitRepo repo = new GitRepo(folder);
    ObjectNode row =
        Json.object()
            .put("id", id)
            .put("input", "in " + HOSTILE)
            .put("expected", "ref " + HOSTILE)
            .put("notes", "two plants " + HOSTILE);
    row.put("expected_behavior", "three plants " + HOSTILE)
        .put("failure_mode", "mode " + HOSTILE)
        .put("rubric", "rubric " + HOSTILE)
        .put(HOSTILE, "other " + HOSTILE);
    row.put("bug_reference", "javascript:alert(1)")
        .put("original_run", "https://example.com/\"><b>")
        .putArray("tags")
        .add("tag " + HOSTILE);
    repo.write("rows.jsonl", Json.write(row)).push();
    TestFiles.write(
        folder.resolve("answers.jsonl"),
        Json.write(Json.object().put("id", id).put("answer", "answer " + HOSTILE)));
  }

  private static void photograph(Browser browser, Api service, String name, String path) {
    assertThat(service.get(path).headers().firstValue("Content-Security-Policy").orElseThrow())
        .startsWith("default-src 'none'")
        .doesNotContain("unsafe");
    browser.open(service.address() + path);
    browser.awaitText("Live");
    browser.photograph(name);
  }

  private static void signIn(Browser browser, Api service) {
    assertThat(service.get("/api/v1/datasets").status()).isEqualTo(401);
    assertThat(service.get("/api/v1/datasets", "Authorization", "Bearer " + TOKEN).status())
        .isEqualTo(200);
    browser.open(service.address());
    browser.find("[name=token]").sendKeys("wrong", Keys.ENTER);
    browser.awaitText("That is not the token");
    browser.find("[name=token]").sendKeys(TOKEN, Keys.ENTER);
    browser.awaitText("Pass rate");
    assertThat(browser.errors()).allMatch(error -> error.contains("401"));
    String cookie =
        "evalsync_session="
            + browser.driver().manage().getCookieNamed("evalsync_session").getValue();
    assertThat(cookie).doesNotContain(TOKEN);
    assertThat(
            service
                .post("/datasets/d/runs", "", "Cookie", cookie, "Origin", "https://example.com")
                .status())
        .isEqualTo(403);
    assertThat(service.get("/", "Cookie", cookie.replace("=1", "=2")).status()).isEqualTo(401);
  }

  private static void showsOnlyText(Browser browser, String... fields) {
    browser.awaitText(Stream.of(fields).map(field -> field + HOSTILE).toArray(String[]::new));
    assertThat(browser.findAll("main img, main script, main [onerror], a[href^=javascript]"))
        .isEmpty();
  }

  private static By button(String label) {
    return By.xpath("//button[.='" + label + "']");
  }

  private static LocalServer.Response verdict(int score) {
    return LocalServer.completion(
        Json.write(Json.object().put("reason", "reason " + HOSTILE).put("score", score)));
  }
}
