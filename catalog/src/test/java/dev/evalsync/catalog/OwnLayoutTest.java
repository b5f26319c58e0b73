package dev.evalsync.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.testkit.TestFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a site gets when the user's layouts leave something out or get a name wrong. */
class OwnLayoutTest {
  private Project project;

  @BeforeEach
  void start(@TempDir Path folder) {
    project = new Project(folder).config("backends: {html: {pagination: {pageSize: 2}}}");
    for (String id : List.of("blog/a", "blog/b", "blog/c", "docs/x", "docs/y", "docs/z")) {
      project.page(id, "tags: [t]; owner: kim", "Text");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"Mine {{ .Content }}", "Mine {{ .Entity.Body | safeHTML }}", "Mine {{ content }}"})
  void listFollowsTheContentOfALayoutThatPrintsNone(String base) throws IOException {
    project.file("templates/base.html", base).build();
    assertThat(page("blog"))
        .contains("Mine", "/blog/a/", "/blog/b/", "/blog/page/2/")
        .doesNotContain("/blog/c/");
    assertThat(page("page/2")).contains("Mine", "/blog/c/", "/docs/x/").doesNotContain("/blog/a/");
    assertThat(page("tags")).contains("Mine", "/tags/t/");
    assertThat(project.read("_site/404.html"))
        .contains("Mine", "There is no page at this address")
        .doesNotContain("<ul");
    assertThat(project.files("_site"))
        .allSatisfy((file, text) -> assertThat(text.strip()).isNotEqualTo("Mine"));
  }

  @Test
  void layoutThatListsAllChildrenGetsNoSecondPage() {
    project
        .page("index", "", "Welcome")
        .file(
            "templates/base.html",
            "{{ .Content }}{{ range .Children }}{{ .URL }} {{ end }}{{ .Pagination.Next }}")
        .build();
    assertThat(page("blog")).isEqualTo("/blog/a/ /blog/b/ /blog/c/ ");
    assertThat(Stream.of("page", "blog/page", "tags/t/page"))
        .noneMatch(folder -> project.has("_site/" + folder));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"{{ .Title }}", "{{ title }}", "{{ .Content }}{{ (index .Tags 0).Name }}"})
  void listGetsTheBuiltInLayoutIfTheUsersCannotShowIt(String base) {
    project.file("templates/base.html", base).build();
    assertThat(page("blog/page/2")).contains("evalsync.css", "Page 2 of 2");
  }

  @Test
  void sectionsAndPageLayoutHold() {
    project
        .config(
            "backends: {html: {pagination: {pageSize: 2, sections: [blog], pageLayout: archive}}}")
        .file("templates/base.html", "{{ .Content }}")
        .file("templates/archive.html", "{{ .Pagination.Items }}")
        .build();
    assertThat(Stream.of("blog", "blog/page/2", "docs").map(this::page))
        .containsExactly("[A B]", "[C]", "[X Y Z]");
    assertThat(Stream.of("page", "docs/page", "tags/t/page"))
        .noneMatch(folder -> project.has("_site/" + folder));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{{ titel }}",
        "{{ page.titel }}",
        "{{ site.titel }}",
        "{{ page.frontmatter.titel }}",
        "{% if titel is empty %}{% endif %}",
        "{% for t in page.tags %}{{ t.titel }}{% endfor %}",
        "{{ .Frontmatter.titel }}"
      })
  void misspeltNameIsAWarningWithItsFileAndLine(String template) {
    Build.Outcome outcome = project.file("templates/entity.html", "\n" + template).tryBuild();
    assertThat(outcome.findings().text()).hasLineCount(1).contains("entity.html:2: ", "\"titel\"");
    assertThat(outcome.json().at("/warnings/0/line").asInt()).isEqualTo(2);
  }

  @Test
  void rightTemplatesGetNoWarning() throws IOException {
    try (Stream<Path> theme =
        Files.list(
            TestFiles.ROOT.resolve("catalog/src/main/resources/dev/evalsync/catalog/site/theme"))) {
      theme.forEach(file -> project.file("templates/" + file.getFileName(), TestFiles.read(file)));
    }
    project
        .page("qa/one", "input: q; bug_reference: B-1", "")
        .file(
            "templates/_footer.html",
            "{% macro m(who) %}{{ who }}{% endmacro %}{{ m(who=page.owner) }}{{ page.image |"
                + " default('no pic') }}{{ 1 is not odd }}{{ page.frontmatter.containsKey('x') }}{%"
                + " include '_x' with {'size': 2} %}")
        .file("templates/_x.html", "{{ size }}");
    assertThat(project.tryBuild().findings().text()).isEmpty();
  }

  private String page(String url) {
    return project.read("_site/" + url + "/index.html");
  }
}
