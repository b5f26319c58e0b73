package dev.evalsync.app.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.TestFiles;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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
        .ok("build");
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
        .ok("build");
    assertThat(rows("_site/dataset.json")).hasSize(6).isEqualTo(rows("in"));
  }

  /** Without the body that only comments on an example, which no grader reads. */
  private List<String> rows(String path) {
    return project
        .ok("export", path)
        .out()
        .replaceAll(",\"commentary\":\"[^\"]*\"", "")
        .lines()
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
    assertThat(project.ok("graph", "--fields", "id").json().findValuesAsText("id"))
        .containsExactly("e", "f", "d", "c", "a", "b");
    project.config("passes: {sort: {primary: date, direction: desc}}");
    assertThat(project.ok("graph", "--fields", "id").json().findValuesAsText("id"))
        .startsWith("c", "a", "f");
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
    assertThat(project.ok("graph").json().at("/entities/0/url").asText()).isEqualTo(url);
  }

  @Test
  void graphFiltersAndSaysWhatThereIs() {
    project.page("a/x", "level: 1", "# Found title").page("b/y", "", "");
    assertThat(project.ok("graph", "--filter", "a", "--fields", "title,level", "--no-pretty").out())
        .endsWith("\"count\":1,\"entities\":[{\"title\":\"Found title\",\"level\":1}]}\n");
    assertThat(project.run("graph", "--filter", "c").err()).contains("The sections are: a, b.");
    assertThat(project.run("graph", "--fields", "titel").exit()).isEqualTo(2);
  }

  @Test
  void nothingIsWrittenOrCleanedWhenValidationFails() throws IOException {
    project.page("a", "input: q", "[x](/gone/)");
    assertThat(project.run("build").exit()).isEqualTo(1);
    assertThat(project.has("_site")).isFalse();
    project.ok("build", "--no-validate");
    Map<String, String> before = project.files("_site");
    assertThat(project.page("b", "input: r", "").run("build", "--clean").exit()).isEqualTo(1);
    assertThat(project.files("_site")).isEqualTo(before);
  }

  @Test
  void twoBuildsAreEqualByteForByte() throws IOException {
    project.config("backends: [html, json, sitemap, rss, search]");
    for (int i = 0; i < 60; i++) {
      project.page(
          "blog/p" + i, "tags: [t" + i % 7 + ", u" + i % 3 + "]", "[x](p" + i % 5 + ".md)");
    }
    project.ok("build", "--output", "one");
    project.ok("build", "--output", "two");
    assertThat(project.files("one")).hasSizeGreaterThan(60).isEqualTo(project.files("two"));
  }

  @Test
  void buildRemovesItsOwnOldFilesAndCleanAllOthers() {
    project.config("").page("a", "", "").page("b", "", "").ok("build");
    project
        .file("_site/stray/file.txt", "")
        .file("_site/.git/HEAD", "")
        .page("b", "draft: true", "")
        .ok("build");
    assertThat(List.of(project.has("_site/b"), project.has("_site/stray")))
        .containsExactly(false, true);
    project.ok("build", "--clean");
    assertThat(
            List.of(
                project.has("_site/stray"),
                project.has("_site/.git/HEAD"),
                project.has("_site/a/index.html")))
        .containsExactly(false, true, true);
  }

  @Test
  void cleanRefusesAFolderThatABuildDidNotMakeEvenAfterBuildingThere() {
    project.page("a", "input: q", "").file("_site/thesis.txt", "years of work").ok("build");
    for (String output : List.of("_site", ".", "in", "..")) {
      assertThat(project.run("build", "--clean", "--output", output).exit())
          .as(output)
          .isEqualTo(2);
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
    assertThat(project.run("build").exit()).isEqualTo(1);
    project.ok("build", "--no-validate");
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
    assertThat(project.run("build").err()).contains("does not write through links");
    assertThat(project.read("elsewhere/index.html")).isEqualTo("mine");
  }

  @Test
  void guessedEncodingIsReadAndNamed() throws IOException {
    project.page("a", "", "");
    Files.writeString(
        project.root().resolve("in/a.md"), "---\ntitle: Café\n---\n", StandardCharsets.ISO_8859_1);
    Cli result = project.ok("graph");
    assertThat(result.json().at("/entities/0/title").asText()).isEqualTo("Café");
    assertThat(result.err()).contains("Windows-1252");
  }

  @Test
  void environmentBeatsTheFile() {
    project.page("a", "input: q; draft: true", "");
    assertThat(
            Cli.run(project.root(), Map.of("SCHEMAFLUX_INPUT_DRAFTS", "true"), "graph")
                .json()
                .get("count")
                .asInt())
        .isOne();
    assertThat(project.ok("graph").json().get("count").asInt()).isZero();
  }

  @Test
  void duplicatesNamesConflictsAndFindsParaphrasesOnRequest() {
    project.file(
        "rows.jsonl",
        """
        {"id":"a","input":"Who owns Arbelo Coffee?","expected":["Sunvara","Sunvara Ltd"],"notes":"Name the parent"}
        {"id":"b","input":[{"role":"user","content":"who owns arbelo coffee"}],"expected":"sunvara"}
        {"id":"c","input":"Who owns Arbelo Coffee, please?","expected":"Nobody","notes":"It is independent"}
        {"id":"d","input":"How can I reset my password?"}
        {"id":"e","input":"What are the steps for resetting my password?"}
        {"id":"f","input":"Who owns Belisar Coffee?"}
        """);
    assertThat(pairs())
        .containsExactly(
            "a b same ", "a c near [\"reference\",\"criteria\"]", "b c near [\"reference\"]");
    assertThat(pairs("--semantic")).hasSize(4).contains("d e paraphrase ");
    assertThat(project.ok("duplicates", TestFiles.SAMPLE).out())
        .isEqualTo("No duplicates in 49 rows.\n");
  }

  private List<String> pairs(String... more) {
    Cli result =
        project.run(
            Stream.concat(
                    Stream.of("duplicates", "rows.jsonl", "--format", "json"), Stream.of(more))
                .toArray());
    assertThat(result.exit()).as(result.err()).isOne();
    List<String> pairs = new ArrayList<>();
    for (JsonNode pair : result.json().get("pairs")) {
      pairs.add(
          Stream.of("a", "b", "kind", "conflicts")
              .map(key -> Json.text(pair.path(key)))
              .collect(Collectors.joining(" ")));
    }
    return pairs;
  }

  private List<String> related(String id) {
    return project
        .ok("graph", "--entity", id)
        .json()
        .at("/entities/0/related")
        .findValuesAsText("id");
  }
}
