package dev.evalsync.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.catalog.config.CatalogConfig;
import dev.evalsync.formats.Dataset;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.testkit.Api;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BuildTest {
  private static final String DATASET =
      """
      backends:
        html: false
        json: {enabled: true, combinedFile: dataset.json, perSection: true, fields: [id, tags, related, frontmatter]}
      """;

  private Project project;

  @BeforeEach
  void start(@TempDir Path folder) {
    project = new Project(folder.resolve("project")).config(DATASET);
  }

  @Test
  void datasetHasTheChosenFieldsAndExactValues() {
    project
        .page(
            "qa/a",
            "input: q; tags: Edge Case; order: 9007199254740993; price: 1.10; date: 2026-03-15",
            "")
        .build();
    assertThat(Api.json(project.read("_site/dataset.json")))
        .isEqualTo(
            Api.json(
                """
                {"generated_at": "2026-03-15T00:00:00Z", "count": 1, "entities": [
                  {"id": "qa/a", "tags": [{"name": "Edge Case", "slug": "edge-case"}], "related": [],
                   "frontmatter": {"input": "q", "tags": "Edge Case", "order": 9007199254740993, "price": 1.10,
                                   "date": "2026-03-15"}}]}
                """));
    assertThat(project.read("_site/qa.jsonl")).contains("\"price\":1.10").hasLineCount(1);
  }

  @Test
  void compiledFileAndFolderHoldTheSameRows() {
    project
        .page(
            "qa/a",
            "title: A; input: q; expected_output: a; grader: contains; tags: [x, Y z]",
            "Why it matters.")
        .page(
            "qa/b",
            "rubric: Be brief; min_score: 0.8; notes: Short",
            "\n\n    indented <b>&</b>\n\n# Head  \n \n")
        .file("in/qa/c.md", "\uFEFF---\r\nexpected_output: x\r\n---\r\n\r\nTwo\r\nlines\r\n")
        .page("qa/d", "id: chosen; input: {question: q}; expected_output: [a, b]", "")
        .page("qa/e", "input: q; draft: true", "")
        .page("qa/f", "title: Only a body", "Just <i>this</i>")
        .file("in/README.md", "# About these examples")
        .file("in/rows.csv", "id,question,notes\n0042,Open?,None\n")
        .build();
    assertThat(rows("_site/dataset.json")).hasSize(6).isEqualTo(rows("in"));
  }

  /** The rows as JSON, without the body that only comments on an example, which no grader reads. */
  private List<String> rows(String path) {
    return Dataset.load(project.root().resolve(path)).examples().stream()
        .map(row -> Json.write(row.toJson()).replaceAll(",?\"commentary\":\"[^\"]*\"", ""))
        .sorted()
        .toList();
  }

  @Test
  void relatedFollowsTheWeightsAndBreaksTiesById() {
    project
        .page("s/me", "title: Red fox; tags: [a, b]", "[x](/t/far/)")
        .page("s/y", "title: One", "")
        .page("s/x", "title: Two; weight: 9", "")
        .page("t/tags", "title: Three; tags: [a]", "")
        .page("t/links", "title: Red hen", "[x](/t/far/)")
        .page("t/far", "title: Red kite", "");
    assertThat(related("s/me")).containsExactly("t/tags", "t/links", "s/x", "s/y");
    project.config(
        "passes: {relationships: {topN: 3, minScore: 0.01, weights: {titleTokenOverlap: 1}}}");
    assertThat(related("s/me")).containsExactly("t/far", "t/links");
  }

  @Test
  void orderIsByWeightThenNewestFirst() {
    project
        .page("a", "date: 2025-01-01", "")
        .page("b", "", "")
        .page("c", "date: 2026-01-01", "")
        .page("d", "weight: 2.9", "")
        .page("e", "weight: 1", "")
        .page("f", "weight: 2; date: 2020-01-01", "");
    assertThat(project.graph("id").findValuesAsText("id"))
        .containsExactly("e", "f", "d", "c", "a", "b");
    project.config("passes: {sort: {primary: date, direction: desc}}");
    assertThat(project.graph("id").findValuesAsText("id")).startsWith("c", "a", "f");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{} | /my-docs/café-v12/",
        "{slugify: {strategy: ascii, separator: _}} | /my_docs/cafe_v12/",
        "{slugify: {strategy: preserve}} | /my-docs/café_v1.2/",
        "{urlResolve: {strategy: flat}} | /my-docs/café-v12.html",
        "{urlResolve: {strategy: pretty}} | /my-docs/café-v12/index.html",
        "{urlResolve: {trailingSlash: false}} | /my-docs/café-v12"
      })
  void urlsFollowTheStrategy(String passes, String url) {
    project
        .config("passes: " + passes)
        .file("in/My Docs.jsonl", "{\"id\":\"Café_v1.2!\",\"input\":\"q\"}");
    assertThat(project.graph().at("/entities/0/url").asText()).isEqualTo(url);
  }

  @Test
  void graphFiltersAndSaysWhatThereIs() {
    project.page("a/x", "level: 1", "# Found title").page("b/y", "", "");
    assertThat(
            Json.write(new GraphQuery("a", null, List.of("title", "level")).run(project.compile())))
        .endsWith("\"count\":1,\"entities\":[{\"title\":\"Found title\",\"level\":1}]}");
    assertThatThrownBy(() -> new GraphQuery("c", null, List.of()).run(project.compile()))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("The sections are: a, b.");
    assertThatThrownBy(() -> project.graph("titel")).isInstanceOf(InvalidInputException.class);
  }

  @Test
  void nothingIsWrittenOrCleanedWhenValidationFails() throws IOException {
    project.page("a", "input: q", "[x](/gone/)");
    assertThat(project.tryBuild().succeeded()).isFalse();
    assertThat(project.has("_site")).isFalse();
    assertThat(project.buildWithoutValidating().succeeded()).isTrue();
    Map<String, String> before = project.files("_site");
    assertThat(project.page("b", "input: r", "").buildClean().succeeded()).isFalse();
    assertThat(project.files("_site")).isEqualTo(before);
  }

  @Test
  void twoBuildsAreEqualByteForByte() throws IOException {
    project.config("backends: [html, json, sitemap, rss, search]");
    for (int i = 0; i < 60; i++) {
      project.page(
          "blog/p" + i, "tags: [t" + i % 7 + ", u" + i % 3 + "]", "[x](p" + i % 5 + ".md)");
    }
    Project.build(project.config().withOutput(project.root().resolve("one")));
    Project.build(project.config().withOutput(project.root().resolve("two")));
    assertThat(project.files("one")).hasSizeGreaterThan(60).isEqualTo(project.files("two"));
  }

  @Test
  void buildRemovesItsOwnOldFilesAndCleanAllOthers() {
    project.config("").page("a", "", "").page("b", "", "").build();
    project
        .file("_site/stray/file.txt", "")
        .file("_site/.git/HEAD", "")
        .page("b", "draft: true", "")
        .build();
    assertThat(List.of(project.has("_site/b"), project.has("_site/stray")))
        .containsExactly(false, true);
    assertThat(project.buildClean().succeeded()).isTrue();
    assertThat(
            List.of(
                project.has("_site/stray"),
                project.has("_site/.git/HEAD"),
                project.has("_site/a/index.html")))
        .containsExactly(false, true, true);
  }

  @Test
  void cleanRefusesAFolderThatABuildDidNotMakeEvenAfterBuildingThere() {
    project.page("a", "input: q", "").file("_site/thesis.txt", "years of work").build();
    for (String output : List.of("_site", ".", "in", "..")) {
      CatalogConfig config = project.config().withOutput(project.root().resolve(output));
      assertThatThrownBy(() -> Project.buildClean(config), output)
          .isInstanceOf(InvalidInputException.class);
    }
    assertThat(project.has("_site/thesis.txt") && project.has("in/a.md")).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "permalink: /../../out/",
        "permalink: ../out",
        "permalink: //out/",
        "permalink: '/a\\..\\out'",
        "slug: ../../out"
      })
  void pathThatLeadsOutIsRefusedAndNeverFollowed(String key) throws IOException {
    project.config("backends: {json: {enabled: true, perEntity: true}}").page("a", key, "");
    assertThat(project.tryBuild().succeeded()).isFalse();
    assertThat(project.buildWithoutValidating().succeeded()).isTrue();
    assertThat(project.files("..").keySet())
        .allMatch(file -> file.matches("project/(_site/.*|in/a.md|schemaflux.yml)"));
  }

  @Test
  void linkInTheOutputIsNotWrittenThrough() throws IOException {
    project
        .config("")
        .page("a", "", "")
        .file("elsewhere/index.html", "mine")
        .file("_site/other", "");
    Files.createSymbolicLink(
        project.root().resolve("_site/a"), project.root().resolve("elsewhere"));
    assertThatThrownBy(project::build).hasMessageContaining("does not write through links");
    assertThat(project.read("elsewhere/index.html")).isEqualTo("mine");
  }

  @Test
  void guessedEncodingIsReadAndNamed() throws IOException {
    project.page("a", "", "");
    Files.writeString(
        project.root().resolve("in/a.md"), "---\ntitle: Café\n---\n", StandardCharsets.ISO_8859_1);

    assertThat(project.graph().at("/entities/0/title").asText()).isEqualTo("Café");
    assertThat(project.validate().text()).contains("Windows-1252");
  }

  @Test
  void environmentBeatsTheFile() {
    project.page("a", "input: q; draft: true", "");
    assertThat(
            Project.compile(project.config(Map.of("SCHEMAFLUX_INPUT_DRAFTS", "true"))).entities())
        .hasSize(1);
    assertThat(project.compile().entities()).isEmpty();
  }

  private List<String> related(String id) {
    return new GraphQuery(null, id, List.of())
        .run(project.compile())
        .at("/entities/0/related")
        .findValuesAsText("id");
  }
}
