package dev.evalsync.app.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.testkit.TestFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TutorialsTest {
  @TempDir Path folder;

  @Test
  void datasetTutorialWorksAsWritten() {
    assertThat(new Project(folder).follow("tutorial-dataset.md"))
        .containsExactly(1, 0, 0, 0, 0, 0, 0);
  }

  @Test
  void siteTutorialWorksAsWritten() throws IOException {
    Project project = new Project(folder);
    assertThat(project.follow("tutorial-site.md")).containsExactly(0, 0);
    assertThat(project.files("_site"))
        .containsKeys("sitemap.xml", "feed.xml", "search.json", "about-us/index.html");
    project.crawl("");
  }

  @Test
  void documentedDefaultsAreAllKnownKeys() {
    String page = TestFiles.read(TestFiles.ROOT.resolve("docs/catalog.md"));
    String defaults = page.split("```yaml\n")[1].split("```")[0];
    new Project(folder).config(defaults).file("examples/a.md", "Text").ok("validate", "--strict");
  }

  @Test
  void everyTranslationOfAGoTemplateRenders() {
    String table =
        TestFiles.read(TestFiles.ROOT.resolve("docs/templates.md"))
            .split("\\| Go \\| Pebble \\|")[1];
    String template =
        table
            .lines()
            .skip(2)
            .flatMap(
                row -> Pattern.compile("`(\\{[^`]+)`").matcher(row.split(" \\| ")[1]).results())
            .map(code -> code.group(1).replace("\\|", "|"))
            .collect(Collectors.joining(" ¦ "));
    Project project =
        new Project(folder)
            .config("site: {title: S, url: 'https://example.com/x'}")
            .page(
                "blog/a",
                "title: A bad day; date: 2026-03-13; tags: [p, q]; owner: kim; description:"
                    + " '*<i>*'; layout: t",
                "Some **bold** words")
            .page("z", "title: Zed", "")
            .file("templates/t.html", template);
    project.ok("build");
    assertThat(project.read("_site/blog/a/index.html").replaceAll("\\s+", " "))
        .startsWith("A bad day ¦ <p>Some <strong>bold</strong> words</p> ¦ S ¦ kim ¦ b ¦ pq ¦")
        .contains(
            "true ¦ 2 ¦ p ¦ 1 ¦ [1, 2, 3] ¦ Mar 13, 2026 ¦ 2026-03-13T00:00:00Z ¦ March 13, 2026 ¦"
                + " 2 days ago ¦ 2026 ¦ false",
            "a bad day ¦ A BAD DAY ¦ A Bad Day ¦ A bad… ¦ Some bold… ¦ a-bad-day ¦ Some bold words"
                + " ¦ A bbd dby",
            "<p><em>&lt;i&gt;</em></p> ¦ x ¦ *<i>* ¦ [p] ¦ [q] ¦ [A bad day] ¦ [z, blog/a] ¦ [,"
                + " blog] ¦ [S, Blog]",
            "https://example.com/x/blog/a/ ¦ /x/static/a.css ¦ <script"
                + " type=\"application/ld+json\">",
            "<meta property=\"og:title\" content=\"A bad day\">");
  }
}
