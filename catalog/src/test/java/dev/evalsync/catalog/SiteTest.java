package dev.evalsync.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.testkit.TestFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SiteTest {
  private static final String ALL =
      "site: {title: S & Co, url: 'https://example.com'}\nbackends: [html, sitemap, rss, search]\n";

  private Project project;

  @BeforeEach
  void start(@TempDir Path folder) {
    project = new Project(folder).config(ALL);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{strategy: clean}",
        "{strategy: flat}",
        "{strategy: pretty}",
        "{trailingSlash: false}"
      })
  void crawlReachesEveryPageAndFindsNoBrokenLink(String urls) throws IOException {
    project
        .config(
            ALL.replace("example.com", "example.com/evals/")
                + "passes: {urlResolve: "
                + urls
                + ", taxonomy: {categories: true, series: true}}")
        .file("in/research.jsonl", TestFiles.read(TestFiles.SAMPLE))
        .file(
            "in/odd.jsonl",
            Stream.of("../../x", "..", "A", "a", "page", "index", "x".repeat(400), "?#%")
                .map(
                    id ->
                        "{\"id\":\""
                            + id
                            + "\",\"input\":\"q\",\"tags\":[\""
                            + id
                            + "\",\"letter\"]}\n")
                .collect(Collectors.joining()))
        .page("docs/index", "title: Docs; weight: 1", "")
        .page(
            "docs/deep/a b",
            "tags: [C, C++, C#]; categories: Guides; series: Basics",
            "## One\n## One\n[up](../index.md) ![x](i.png)")
        .page(
            "docs/moved",
            "permalink: /some where/else.html",
            "[a](deep/a%20b.md#one-1) [s](/static/s.txt)")
        .file("in/docs/deep/i.png", "")
        .file("static/s.txt", "")
        .build();
    project.crawl("/evals");
  }

  @Test
  void datasetTextStaysText() throws Exception {
    String attack = "\"></script><x-evil a='b'>]]>{{ 7 * 7 }}";
    ObjectNode row = Json.object();
    Stream.of(
            "id",
            "input",
            "expected",
            "notes",
            "rubric",
            "failure_mode",
            "title",
            "description",
            "tags",
            "section",
            "difficulty")
        .forEach(key -> row.put(key, attack));
    row.put("bug_reference", "javascript:alert(1)").put("permalink", "/chosen/");
    project
        .file("in/rows.jsonl", Json.write(row))
        .page(
            "blog/a",
            "input: q; title: \"bell \\a <x-evil>\"",
            "<x-evil>\n\n[x](javascript:alert(1)) [y](<java\tscript:alert(1)>) ]]>")
        .page("page", "", "<x-mine></x-mine>")
        .build();
    project
        .files("_site")
        .forEach(
            (file, text) -> {
              if (file.endsWith(".html") || file.endsWith(".xml")) {
                assertThat(text).as(file).doesNotContain("<x-evil", "href=\"java");
              }
            });
    assertThat(project.read("_site/index.html")).contains("&lt;x-evil", "{{ 7 * 7 }}");
    assertThat(project.read("_site/page/index.html")).contains("<x-mine>");
    assertThat(project.has("_site/chosen")).isFalse();
    assertThat(xml("feed.xml", "title")).containsExactly("S & Co", "bell  <x-evil>");
    project.config("passes: {enrich: {markdown: {safeHTML: true}}}").build();
    assertThat(project.read("_site/page/index.html")).doesNotContain("x-mine");
  }

  @Test
  void examplePageShowsItsPartsAndHistoryIsByDate() {
    project
        .file(
            "in/qa.yaml",
            """
            - {id: old, input: Old question, date: 2025-01-02, bug_reference: "https://example.com/1", tags: [t],
               expected: The answer, notes: The note, rubric: The rubric, failure_mode: grounding}
            - {id: plain, input: Plain question, tags: [t]}
            - {id: undated, input: Undated question, bug_reference: BUG-7}
            - {id: new, input: New question, date: 2026-01-02, bug_reference: "https://example.com/2"}
            """)
        .build();
    assertThat(main("qa/old"))
        .containsSubsequence(
            "Old question",
            "The answer",
            "The note",
            "The rubric",
            "grounding",
            "href=\"https://example.com/1\"",
            "Related",
            "/qa/plain/");
    assertThat(main("history"))
        .containsSubsequence(
            "January 2, 2026", "New question", "January 2, 2025", "Old question", "BUG-7")
        .doesNotContain("Plain question");
  }

  @Test
  void largerSiteListsItsEntitiesFromAToZ() {
    project
        .file(
            "in/rows.csv",
            "input\n“Éclair?”\nEbb\n7 up\n"
                + IntStream.range(0, 28)
                    .mapToObj(i -> "Q" + i + "\n")
                    .collect(Collectors.joining()))
        .build();

    assertThat(main("a-z")).containsSubsequence("/a-z/num/", "/a-z/e/", "2 entries", "/a-z/q/");
    assertThat(main("a-z/e")).contains("Ebb", "Éclair").doesNotContain("7 up");
  }

  @Test
  void longQuestionIsCutAfterAWord() {
    project.file("in/qa.csv", "id,input\na," + "seven letters ".repeat(9)).build();

    assertThat(main("qa/a")).contains(" letters seven…</h1>");
  }

  @Test
  void navigationIsByWeightAndListsArePaginated() {
    project
        .config("backends: {html: {pagination: {pageSize: 2}}}")
        .page("last", "", "")
        .page("about", "weight: 2", "")
        .page("docs/index", "weight: 1", "Intro")
        .page("docs/c", "weight: 1", "")
        .page("docs/b", "weight: 2", "word ".repeat(401))
        .page("docs/a", "weight: 3", "")
        .build();
    assertThat(project.read("_site/last/index.html"))
        .containsSubsequence("/docs/", "/docs/c/", "/docs/b/", "/docs/a/", "/about/", "/last/");
    assertThat(main("docs/b"))
        .contains("3 min read", "rel=\"prev\" href=\"/docs/c/\"", "rel=\"next\" href=\"/docs/a/\"");
    assertThat(main("docs"))
        .contains("Intro", "/docs/b/", "/docs/page/2/")
        .doesNotContain("/docs/a/");
    assertThat(main("docs/page/2")).contains("/docs/a/", "Page 2 of 2");
  }

  @Test
  void sitemapFeedAndSearchLeaveOutWhatTheyShould() throws Exception {
    project
        .config(
            "site: {url: 'https://example.com'}\n"
                + "backends: {sitemap: {exclude: ['/tags/**']}, rss: true, search: true}")
        .page(
            "blog/old",
            "date: 2026-01-01; updated: 2026-02-01; tags: [t]; canonical: 'https://example.org/o'",
            "Some *text*")
        .page(
            "blog/new",
            "date: 2026-03-01T10:00:00+02:00; noindex: true; sitemap: {exclude: true}",
            "")
        .page("blog/draft", "draft: true", "");
    Project.build(project.config().with("input.drafts", "true"));
    assertThat(xml("sitemap.xml", "loc"))
        .containsExactly(
            "https://example.com/", "https://example.com/blog/", "https://example.com/blog/old/");
    assertThat(xml("sitemap.xml", "lastmod")).containsExactly("2026-02-01");
    assertThat(xml("feed.xml", "pubDate"))
        .containsExactly("Sun, 01 Mar 2026 10:00:00 +0200", "Thu, 01 Jan 2026 00:00:00 +0000");
    assertThat(project.read("_site/search.json"))
        .isEqualTo(
            "[{\"title\":\"Old\",\"description\":\"\",\"content\":\"Some"
                + " text\",\"tags\":[\"t\"],\"url\":\"/blog/old/\"}]\n");
    assertThat(project.read("_site/blog/old/index.html"))
        .contains(
            "rel=\"canonical\" href=\"https://example.org/o\"",
            "\"dateModified\":\"2026-02-01T00:00:00Z\"");
    assertThat(project.has("_site/blog/draft/index.html")).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "_head",
        "_header",
        "_footer",
        "_styles",
        "_main",
        "partials/_nav",
        "base",
        "entity"
      })
  void usersFileReplacesTheBuiltInOneWithTheSameContext(String name) {
    project
        .page("a", "title: A <b>", "")
        .file("templates/" + name + ".html", "[{{ title }} on {{ site.title }}]")
        .build();
    assertThat(project.read("_site/a/index.html")).contains("[A &lt;b&gt; on S &amp; Co]");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{% cache 'k' %}{{ site.title }}{% endcache %}",
        "{% macro m(t) %}{{ t }}{% endmacro %}{{ m(site.title) }}",
        "{% filter trim %}{{ site.title }}{% endfilter %}",
        "{% embed 'base' %}{% block main %}{{ site.title }}{% endblock %}{% endembed %}"
      })
  void textIsEscapedInsideEveryTag(String template) {
    project.page("a", "layout: t", "").file("templates/t.html", template).build();
    assertThat(project.read("_site/a/index.html").replaceAll("<script.*", ""))
        .contains("S &amp;")
        .doesNotContain("S & Co");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{% if %} | base.html:2: ",
        "{% include \"gone\" %} | There is no template \"gone\"",
        "{% extends \"base\" %} | builtin/NAME"
      })
  void badTemplateIsExplained(String template, String message) {
    project.page("a", "", "").file("templates/base.html", "\n" + template);
    assertThatThrownBy(project::build)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }

  private String main(String page) {
    return project.read("_site/" + page + "/index.html").split("<main")[1];
  }

  private List<String> xml(String file, String tag) throws Exception {
    org.w3c.dom.NodeList nodes =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(project.root().resolve("_site/" + file).toFile())
            .getElementsByTagName(tag);
    return IntStream.range(0, nodes.getLength())
        .mapToObj(i -> nodes.item(i).getTextContent())
        .toList();
  }
}
