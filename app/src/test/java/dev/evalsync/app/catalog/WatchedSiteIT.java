package dev.evalsync.app.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.Browser;
import dev.evalsync.testkit.Launched;
import dev.evalsync.testkit.TestFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/** A real browser on the site that the packaged {@code watch --open} serves. */
class WatchedSiteIT {
  private static Project project;
  private static Browser browser;
  private static Launched watch;
  private static String site;

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    browser = new Browser();
    project = new Project(folder);
    project.follow("A small site");
    project.file("content/research.jsonl", TestFiles.read(TestFiles.SAMPLE));
    project.file(
        "content/odd.jsonl", "{\"id\":\"x\",\"input\":\"Zebra <img src=x onerror=alert(1)>\"}");
    project.file("browser", "#!/bin/sh\necho \"$1\" > opened\n");
    Path opener =
        Files.setPosixFilePermissions(
            folder.resolve("browser"), PosixFilePermissions.fromString("rwx------"));
    watch =
        Launched.start(
            folder,
            Map.of(
                "SCHEMAFLUX_SITE_URL", "https://example.com/notes", "BROWSER", opener.toString()),
            "watch",
            "--open",
            "--port",
            0);
    await().atMost(Api.PATIENCE).until(() -> watch.err().contains("watching"));
    site = watch.err().replaceAll("(?s).*serving at (\\S+).*", "$1");
  }

  @AfterAll
  static void stop() {
    if (browser != null) {
      browser.close();
      watch.close();
    }
  }

  @Test
  void usersBrowserIsSentToTheSite() {
    await()
        .atMost(Api.PATIENCE)
        .until(() -> project.has("opened") && project.read("opened").equals(site + "\n"));
  }

  @Test
  void searchFindsARowByItsNoteAndShowsMarkupAsText() {
    browser.view(1280, false);
    browser.open(site);
    browser.find("body").sendKeys("/");
    browser.driver().switchTo().activeElement().sendKeys("zebra");
    browser.awaitText("1 result", "Zebra <img src=x");
    assertThat(browser.findAll(".results img")).isEmpty();

    browser.find("#search").clear();
    browser.find("#search").sendKeys("toyama CELLWORKS");
    browser.until(
        () -> assertThat(browser.find(".results").getText()).contains("1 result", "Ashkel Bikes"));
    browser.screenshot("site-search");
    browser.find("#search").sendKeys(Keys.ENTER);
    browser.until(
        () ->
            assertThat(browser.driver().getCurrentUrl())
                .isEqualTo(site + "research/ashkel-supplier/"));
    assertThat(browser.errors()).isEmpty();
  }

  @Test
  void themeFitsWideAndNarrowInLightAndDark() {
    Set<String> backgrounds = new HashSet<>();
    for (String page :
        List.of("", "research/arbelo-parent/", "guide/writing/", "history/", "tags/")) {
      browser.open(site + page);
      for (int width : List.of(1360, 380)) {
        boolean dark = (width == 380) != page.startsWith("guide");
        browser.view(width, dark);
        assertThat(browser.overflows()).as("%s at %d", page, width).isFalse();
        backgrounds.add(browser.find("body").getCssValue("background-color"));
        browser.screenshot("site-" + page.replaceAll("/.*", "-") + width);
      }
    }
    assertThat(backgrounds).hasSize(2);
    assertThat(browser.find("#nav").isDisplayed()).isFalse();
    browser.find(".menu").click();
    assertThat(browser.find("#nav").isDisplayed()).isTrue();
    assertThat(browser.errors()).isEmpty();
  }

  @Test
  void pageReloadsOnAnEditAndSurvivesBadOnes() {
    String about = project.read("content/about.md");
    String config = project.read("schemaflux.yml");
    browser.open(site + "about-us/");
    project.file("content/about.md", about + "First edit.");
    browser.awaitText("First edit.");

    project.file("content/about.md", "---\ntitle: [open\n---\n");
    browser.awaitText("First edit.", "about.md:", "not valid YAML");
    project.file("schemaflux.yml", "site: {}");
    browser.awaitText("First edit.", "input.dir is missing");

    project.file("schemaflux.yml", config).file("content/about.md", about + "Mended.");
    browser.awaitText("Mended.");
    assertThat(browser.find("body").getText()).doesNotContain("missing");
    assertThat(project.read("_site/about-us/index.html")).doesNotContain("__evalsync");
  }
}
