package dev.evalsync.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.catalog.model.Violation;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the pages of sites made for other generators hold. */
class MarkdownSiteTest {
  private Project project;

  @BeforeEach
  void start(@TempDir Path folder) {
    project = new Project(folder).config("");
  }

  @Test
  void tomlFrontmatterIsRead() {
    project.file(
        "in/a.md",
        "+++\r\n"
            + "title = 'T'\r\n"
            + "date = 2026-03-01T10:00:00+02:00\r\n"
            + "weight = 2\r\n"
            + "tags = ['x']\r\n"
            + "[extra]\r\n"
            + "rule = \"\"\"\r\n"
            + "---\r\n"
            + "\"\"\"\r\n"
            + "+++\r\n"
            + "Body");
    assertThat(project.graph("title", "date", "weight", "content").at("/entities/0").toString())
        .isEqualTo(
            "{\"title\":\"T\",\"date\":\"2026-03-01T08:00:00Z\",\"weight\":2,\"content\":\"<p>Body</p>\\n"
                + "\"}");
    assertThatThrownBy(project.file("in/a.md", "+++\ntitle = 'T'\ndate: 1\n+++\n")::compile)
        .hasMessageContainingAll("a.md:3", "not valid TOML");
  }

  @Test
  void dateComesFromTheFileNameUnlessItIsWritten() {
    project
        .page("2026-01-02-a", "", "")
        .page("2026-01-03-b/index", "", "")
        .page("2026-01-04-c", "date: 2026-02-01", "")
        .page("2026-13-40-d", "", "");
    assertThat(project.graph("date").findValuesAsText("date"))
        .containsExactly(
            "2026-02-01T00:00:00Z", "2026-01-03T00:00:00Z", "2026-01-02T00:00:00Z", "null");
    assertThat(project.graph("title").findValuesAsText("title")).contains("A", "C");
  }

  @Test
  void footnoteIsLinkedBothWays() throws IOException {
    project.page("a", "", "Claim.[^1]\n\n[^1]: Source.").build();
    assertThat(project.read("_site/a/index.html"))
        .containsSubsequence("href=\"#fn-1\"", "Source.", "href=\"#fnref-1\"");
    project.crawl("");
  }

  @Test
  void textInOnePageAndAListInAnotherIsAWarning() {
    Build.Outcome outcome =
        project.page("a", "author: Kim", "").page("b", "author: [Kim, Lee]", "").tryBuild();
    assertThat(outcome.succeeded()).isTrue();
    assertThat(outcome.findings().warnings())
        .extracting(Violation::field)
        .containsExactly("author");
  }

  @Test
  void liquidTagsAndShortcodesAreWarningsOutsideCodeAndExamples() {
    project
        .page(
            "a",
            "title: A",
            "{% include x.html %}\n"
                + "`{{ a }}`\n"
                + "```\n"
                + "{% raw %}\n"
                + "```\n"
                + "{{< figure src=\"a\" >}}\n"
                + "{{ site.url }}")
        .page("qa/b", "input: q", "Hello {{ name }}");
    assertThat(project.validate().warnings()).extracting(Violation::line).containsExactly(4, 9, 10);
  }

  @Test
  void categoryIsATermWhenCategoriesAreOn() {
    project
        .config("passes: {taxonomy: {categories: {enabled: true}}}")
        .page("a", "category: summarization", "")
        .build();
    assertThat(project.read("_site/categories/summarization/index.html").split("<main")[1])
        .contains("href=\"/a/\"");
  }

  @Test
  void everySiteHasA404PageThatNothingListsAndTheUserCanWrite() {
    project.page("a", "", "").build();
    assertThat(project.read("_site/404.html")).contains("<h1>Page not found</h1>", "noindex");
    project.page("404", "title: Lost", "Try the search.").build();
    assertThat(project.read("_site/404.html")).contains("<h1>Lost</h1>", "Try the search.");
    assertThat(project.read("_site/sitemap.xml") + project.read("_site/index.html"))
        .doesNotContain("404");
  }
}
