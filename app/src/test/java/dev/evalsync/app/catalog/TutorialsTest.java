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
    assertThat(new Project(folder).follow("A dataset from Markdown"))
        .containsExactly(1, 0, 0, 0, 0, 0, 0);
  }

  @Test
  void siteTutorialWorksAsWritten() throws IOException {
    Project project = new Project(folder);
    assertThat(project.follow("A small site")).containsExactly(0, 0);
    assertThat(project.files("_site"))
        .containsKeys("sitemap.xml", "feed.xml", "search.json", "about-us/index.html");
    project.crawl("");
  }

  @Test
  void documentedDefaultsAreAllKnownKeys() {
    String page = TestFiles.read(TestFiles.ROOT.resolve("docs/reference/catalog.md"));
    String defaults = page.split("```yaml\n")[1].split("```")[0];
    new Project(folder).config(defaults).file("examples/a.md", "Text").ok("validate", "--strict");
  }

  @Test
  void bothColumnsOfTheTemplateTablePrintTheSame() {
    Project project =
        new Project(folder)
            .config("site: {title: S, url: 'https://example.com/x'}")
            .page(
                "blog/a",
                "title: A bad day; date: 2026-03-13; tags: [p, q]; owner: kim; description:"
                    + " '*<i>*'; layout: t",
                "Some **bold** words")
            .page("z", "title: Zed", "");

    String go = printedByColumn(project, 0);

    assertThat(go)
        .isEqualTo(printedByColumn(project, 1))
        .startsWith("A bad day ¦ <p>Some <strong>bold</strong> words</p> ¦ kim ¦ b ¦ pq ¦")
        .contains(
            "1 ¦ true ¦ 2 ¦ p ¦ 1 ¦ [1 2 3] ¦ Mar 13 2026 ¦ 2026-03-13T00:00:00Z ¦ March 13 2026 ¦"
                + " 2 days ago ¦ false",
            "A Bad Day ¦ A bad… ¦ Some bold… ¦ a-bad-day ¦ Some bold words ¦ A bbd dby",
            "<p><em>&lt;i&gt;</em></p> ¦ x ¦ *<i>* ¦ q ¦ [A bad day] ¦ [z blog/a] ¦ [ blog] ¦ [S"
                + " Blog]",
            "https://example.com/x/blog/a/ ¦ /x/static/a.css ¦ <script"
                + " type=\"application/ld+json\">",
            "<meta property=\"og:title\" content=\"A bad day\">");
  }

  /** Leaves out commas, which Pebble puts between the items of a list and Go does not. */
  private static String printedByColumn(Project project, int column) {
    String table =
        TestFiles.read(TestFiles.ROOT.resolve("docs/reference/templates.md"))
            .split("\\| Go \\| Pebble \\|")[1]
            .split("\n\n")[0];
    String template =
        table
            .lines()
            .skip(2)
            .flatMap(
                row ->
                    Pattern.compile("`(\\{[^`]+)`").matcher(row.split(" \\| ")[column]).results())
            .map(code -> code.group(1).replace("\\|", "|"))
            .collect(Collectors.joining(" ¦ "));
    project.file("templates/t.html", template).ok("build");
    return project.read("_site/blog/a/index.html").replaceAll("[\\s,]+", " ");
  }

  @Test
  void layoutsThatOpenTheTemplatePageWork() {
    String[] blocks =
        TestFiles.read(TestFiles.ROOT.resolve("docs/reference/templates.md")).split("```(html)?");
    Project project =
        new Project(folder)
            .config("")
            .page("blog/a", "layout: post", "")
            .page("b", "", "")
            .file("templates/base.html", blocks[1])
            .file("templates/post.html", blocks[3]);

    assertThat(project.ok("build").err()).doesNotContain("templates");
    assertThat(project.read("_site/b/index.html"))
        .containsSubsequence("/blog/", "<ul>", "/blog/a/");
    assertThat(project.read("_site/blog/a/index.html")).contains("evalsync.css", "<h1>A</h1>");
  }
}
