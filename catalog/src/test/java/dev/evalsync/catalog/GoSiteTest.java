package dev.evalsync.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.testkit.TestFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Sites whose templates are written in Go. */
class GoSiteTest {
  private static final String TITLE = "title: 'A <b> \"q\" </script>'";

  private Project project;

  @BeforeEach
  void start(@TempDir Path folder) {
    project = new Project(folder).config("site: {title: S & Co, url: 'https://example.com'}");
  }

  @Test
  void blogInGoTemplatesBuilds() throws IOException {
    Path blog = TestFiles.ROOT.resolve("catalog/src/test/resources/blog");
    try (Stream<Path> files = Files.walk(blog)) {
      files
          .filter(Files::isRegularFile)
          .forEach(file -> project.file(blog.relativize(file).toString(), TestFiles.read(file)));
    }
    assertThat(project.tryBuild().findings().text()).isEmpty();

    assertThat(project.read("_site/guide/judges/rubrics/index.html"))
        .containsSubsequence(
            ">Home</a></li>",
            ">Blog</a><ul>",
            ">Guide</a><ul>",
            ">Judges</a><ul>",
            "aria-current=\"page\">Rubrics",
            ">About<",
            "© 2026")
        .containsOnlyOnce(">About<");
    assertThat(main("blog"))
        .containsSubsequence(
            "The latest first.",
            "Run it five times",
            "When a &lt; &#34;b&#34;",
            "<p>A skipped row is no pass.</p>",
            "Page 1 of 2")
        .doesNotContain("The first run");
    assertThat(main("blog/page/2"))
        .contains("The first run", "Jan 5, 2026")
        .doesNotContain("Skipped rows");
    assertThat(main("blog/skips"))
        .contains("Feb 1, 2026", "href=\"#fn-why\"", "Nothing checked it.", "Older: The first run");
    assertThat(main("tags/edge-cases")).contains("1 post.", "Run it five times");
    assertThat(main("tags")).contains("<a href=\"/tags/runs/\">Runs</a> (3)");
    assertThat(main("about")).contains("A small team.").doesNotContain("pager");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      quoteCharacter = '~',
      textBlock =
          """
          {{ .Title }} {{ .Content }}{{ range .Tags }}{{ .Name }}={{ .Slug }};{{ end }} ¦ Post <p>Some <em>words</em></p> Big Cats=big-cats;q=q;
          {{ .Entity.Title }} {{ .Entity.Body | safeHTML }}{{ .Site.Name }} ¦ Post <p>Some <em>words</em></p> S &amp; Co
          {{ range .Entity.Tags }}{{ . }}:{{ slugify . }}:{{ eq . "q" }};{{ end }} ¦ Big Cats:big-cats:false;q:q:true;
          {{ .Entity.Date }} {{ .Entity.ReadingTime }} {{ if .Entity.Image }}i{{ else if .Entity.Rating }}r{{ else }}-{{ end }} {{ .Meta.owner }} ¦ 2026-03-13 1 - kim
          {{ .ID }} {{ .Slug }} {{ .URL }} {{ .Section }} {{ .Depth }} {{ .Weight }} {{ .Draft }} {{ .Layout }} [{{ .Series }}] ¦ blog/a blog/a /blog/a/ blog 1 0 false t []
          {{ range .Parent.Children | sortBy "Date" "asc" }}{{ .Title }}{{ if eq .URL $.URL }}!{{ end }} {{ end }} ¦ Old Post!
          {{ .Next.Title }} {{ with .Prev }}no{{ else }}first{{ end }} {{ range .Related }}{{ .Site.URL }}{{ .URL }}{{ end }} ¦ Old first https://example.com/blog/b/
          {{ .Graph.TotalCount }} {{ len .Graph.BySection.blog }} {{ len (index .Graph.ByTag "big-cats") }} {{ range .Graph.Sections }}{{ . }}{{ .URL }}{{ end }} ¦ 2 2 1 blog/blog/
          {{ if .Pagination }}list{{ end }}{{ gt .Pagination.TotalPages 1 }} ¦ false
          {{ .Date.Format "Mon _2 Jan" }} {{ .Date | humanDate }} {{ .Date | relativeDate }} {{ dateFormat .Date "2006" }} {{ .Date.Before now }} ¦ Fri 13 Mar March 13, 2026 2 days ago 2026 true
          {{ .UpdatedAt.IsZero }} {{ isZero .UpdatedAt }} [{{ .UpdatedAt | iso8601 }}] ¦ true true []
          {{ now | dateFormat "2006" }} ¦ 2026
          {{ dateFormat "Monthly Janet 002 05.999 Z0700 -07 MST" "2026-03-05T07:08:09-08:00" }} ¦ Monthly Janet 064 09 -0800 -08 -0800
          {{ range .Parent.Children }}{{ eq . $ }} {{ end }}{{ gt .Entity.Rating 4 }} ¦ true false false
          {{ .Title | upper | lower | replace "p" "m" | title | truncate 3 }} {{ .Content | stripHTML }} {{ "*<i>*" | markdownify }} ¦ Mos… Some words <p><em>&lt;i&gt;</em></p>
          {{ .Graph.Entities | where "Frontmatter.owner" "kim" | pluck "Title" }} {{ .Tags | offset 1 | limit 1 }} {{ keys .Graph.BySection }} {{ join .Tags "/" }} ¦ [Post] [q] [blog] Big Cats/q
          {{ ancestors . | pluck "URL" }} {{ .URL | absURL }} {{ .Description | default "none" }} ¦ [/ /blog/] https://example.com/blog/a/ none
          {{ add 1 2 }} {{ sub 1 2 }} {{ mul 2 1.5 }} {{ div 7 2 }} {{ mod 7 2 }} {{ range seq 2 4 }}{{ . }}{{ end }} {{ seq 2 }} ¦ 3 -1 3 3 1 234 [1 2]
          """)
  void bothContextsAndAllFunctionsWork(String template, String expected) {
    project
        .page(
            "blog/a",
            "title: Post; date: 2026-03-13; tags: [Big Cats, q]; owner: kim; layout: t",
            "Some *words*")
        .page("blog/b", "title: Old; date: 2025-01-01", "")
        .file("templates/t.html", template);
    assertThat(project.tryBuild().findings().text()).isEmpty();
    assertThat(project.read("_site/blog/a/index.html").replace('\n', ' ').strip())
        .isEqualTo(expected);
  }

  @Test
  void listLayoutsGetTheirOwnFields() {
    project
        .page("a", "title: A; tags: [cats]", "")
        .file(
            "templates/index.html",
            "{{ range .Entities }}{{ .Title }}{{ end }} {{ .Page }}/{{ .TotalPages }}")
        .file(
            "templates/hub.html",
            "{{ .Taxonomy }}{{ range .Terms }} {{ .Name }} {{ .Count }} {{ .URL }}{{ end }}")
        .file(
            "templates/taxonomy_index.html", "{{ .Taxonomy.Name }} {{ .Term }} {{ len .Entities }}")
        .file("templates/letter.html", "{{ .Letter }} {{ .Terms }} {{ .Entities }}")
        .build();
    assertThat(
            Stream.of("", "tags/", "tags/cats/", "tags/letter/c/")
                .map(url -> project.read("_site/" + url + "index.html")))
        .containsExactly("A 1/1", "tags cats 1 /tags/cats/", "tags cats 1", "C [cats] [A]");
  }

  @Test
  void titleStaysTextInEveryContext() {
    project
        .page("a", TITLE, "")
        .file(
            "templates/entity.html",
            "{{ .Title }}<a title=\"{{ .Title }}\" href=\"/s?q={{ .Title }}\"></a><script>f({{"
                + " .Title }}, '{{ .Title }}')</script>")
        .build();
    String html = "A &lt;b&gt; &#34;q&#34; &lt;/script&gt;";
    assertThat(project.read("_site/a/index.html"))
        .isEqualTo(
            html
                + "<a title=\""
                + html
                + "\" href=\"/s?q=A%20%3cb%3e%20%22q%22%20%3c%2fscript%3e\"></a><script>f(\"A"
                + " \\u003cb\\u003e \\\"q\\\" \\u003c/script\\u003e\", 'A \\u003cb\\u003e"
                + " \\u0022q\\u0022 \\u003c\\/script\\u003e')</script>");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      textBlock =
          """
          _footer ¦ [{{ .Title }}]
          partials/_nav ¦ [{{ .Entity.Title }}]
          partials/all ¦ {{ define "_header.html" }}[{{ .Title }}]{{ end }}
          """)
  void goPartialReplacesABuiltInOne(String name, String template) {
    project.page("a", "title: A <b>", "").file("templates/" + name + ".html", template).build();
    assertThat(project.read("_site/a/index.html")).contains("[A &lt;b&gt;]", "evalsync.css");
  }

  @Test
  void goLayoutCallsBuiltInAndPebblePartials() {
    project
        .page("a", "title: A <b>", "")
        .file("templates/partials/own.html", "[{{ title }}]")
        .file("templates/_css.html", "p > a {}")
        .file(
            "templates/entity.html",
            "{{ template \"_head\" . }}{{ template \"own.html\" . }}<style>{{ template \"_css\""
                + " }}</style>{{ .Entity | jsonLD }}")
        .build();
    assertThat(project.read("_site/a/index.html"))
        .containsSubsequence(
            "rel=\"canonical\"", "[A &lt;b&gt;]<style>p > a {}</style>", "application/ld+json");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      textBlock =
          """
          {{ .Titel }} ¦ There is no field .Titel
          {{ .Site.Titel }} ¦ There is no field .Titel
          {{ .Title.Bytes }} ¦ There is no field .Bytes in "A"
          {{ .Class.ClassLoader }} ¦ There is no field .Class
          {{ .Prev.Title }} ¦ .Prev is nil
          {{ .Title | uper }} ¦ There is no function "uper"
          {{ .Title | truncate }} ¦ truncate: The number of arguments must be 2
          {{ div .Weight 0 }} ¦ div: / by zero
          {{ range seq 1 999999999 }}{{ end }} ¦ seq: A sequence can have at most
          {{ template "../schemaflux.yml" . }} ¦ There is no template
          <script>{{ template "_footer" . }}</script> ¦ "_footer" is not a Go template
          """)
  void mistakeStopsTheBuildWithItsFileAndLine(String template, String message) {
    project.page("a", "", "").file("templates/base.html", "\n" + template);
    assertThatThrownBy(project::build)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("base.html:2: " + message);
  }

  @Test
  void pebbleCannotExtendAGoLayout() {
    project
        .page("a", "", "")
        .file("templates/base.html", "{{ .Title }}")
        .file("templates/entity.html", "{% extends \"base\" %}");
    assertThatThrownBy(project::build)
        .hasMessageContaining("entity.html:1: \"base\" is a Go template");
  }

  private String main(String page) {
    return project.read("_site/" + page + "/index.html").split("<main")[1];
  }

  @Test
  void whatHugoWouldReadAndThisDoesNotIsNamed() {
    project
        .page("a", "title: A; Draft: true", "")
        .page("b", "title: B; published: false", "")
        .page("c", "title: C; published: true; Draft: false", "")
        .file("templates/_default/single.html", "{{ .Title }}");

    assertThat(project.tryBuild().findings().text())
        .contains("Draft is not read", "published is not read", "Hugo's names for layouts")
        .doesNotContain("c.md");
  }
}
