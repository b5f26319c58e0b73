package dev.evalsync.app.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The flags, exit codes and streams of the catalog's commands. */
class CatalogCommandsTest {
  private Project project;

  @BeforeEach
  void start(@TempDir Path folder) {
    project = new Project(folder).config("");
  }

  @Test
  void buildExitsWithOneOnAViolationAndTwoOnWrongInput() {
    project.page("a", "title: A", "[x](/gone/)");
    assertThat(project.run("build").exit()).isEqualTo(1);
    project.ok("build", "--no-validate");
    assertThat(project.run("build", "--no-validate", "--clean", "--output", ".").exit())
        .isEqualTo(2);
    assertThat(project.run("build", "--no-validate", "--only", "rss").err())
        .contains("html, sitemap");
    assertThat(project.file("in/b.md", "---\ntitle: never closed\n").run("validate").exit())
        .isEqualTo(2);
  }

  @Test
  void buildFlagsChooseTheInputAndTheOutput() {
    project.page("a", "draft: true", "");
    Cli result = project.ok("build", "--drafts", "--output", "public", "--format", "json");
    assertThat(result.json().get("entities").asInt()).isOne();
    assertThat(result.json().at("/output/0/dir").asText()).endsWith("public");
    assertThat(project.has("public/a/index.html")).isTrue();

    project.file("public/stray.txt", "").ok("build", "--clean", "--output", "public");
    assertThat(project.has("public/stray.txt")).isFalse();
  }

  @Test
  void strictFailsOnAWarning() {
    project.config("seo: {}").page("a", "", "");
    assertThat(project.ok("validate").out()).contains("seo", "1 warning");
    assertThat(project.run("validate", "--strict").exit()).isEqualTo(1);
  }

  @Test
  void graphPrintsJsonAndSendsWarningsToStandardError() {
    project.config("seo: {}").page("a/x", "level: 1", "# Found title").page("b/y", "", "");
    Cli result = project.ok("graph", "--filter", "a", "--fields", "title,level", "--no-pretty");
    assertThat(result.out())
        .endsWith("\"count\":1,\"entities\":[{\"title\":\"Found title\",\"level\":1}]}\n");
    assertThat(result.err()).contains("warning:", "seo");
    assertThat(project.ok("graph", "--entity", "b/y").json().get("count").asInt()).isOne();
    assertThat(project.run("graph", "--fields", "titel").exit()).isEqualTo(2);
  }

  @Test
  void variablesOfTheProcessReachTheCatalog() {
    project.page("a", "input: q; draft: true", "");
    Cli result = Cli.run(project.root(), Map.of("SCHEMAFLUX_INPUT_DRAFTS", "true"), "graph");
    assertThat(result.json().get("count").asInt()).isOne();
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

  @Test
  void keysMayStandInEvalsyncYmlOrInAnyFileThatConfigNames() {
    project.page("a", "title: A", "").file("conf/site.yml", "input: {dir: ../in}");
    assertThat(project.ok("validate", "--config", "conf/site.yml").out())
        .contains("validating 1 entity");
    project.file(
        "evalsync.yml",
        "catalog: {input: {dir: in}, passes: {validate: {rules: [{name: r, require: [x]}]}}}");
    assertThat(violations()).containsExactly("a x r in/a.md:1");
    project.ok("validate", "--config", "schemaflux.yml");
  }

  @Test
  void checkGetsTheViolationsOfItsOwnFilesOnly() {
    project
        .config("passes: {validate: {rules: [{name: owned, require: [owner]}]}}")
        .page("qa/a", "input: q; expected_output: a; grader: contains", "")
        .page("fine/b", "input: r; expected_output: a; grader: contains; owner: kim", "");
    Cli result = project.run("check", "in");
    assertThat(result.exit()).isEqualTo(1);
    assertThat(result.out()).contains("a.md", "'owner' is required");
    project.ok("check", "in/fine");
  }

  private List<String> violations() {
    Cli result = project.run("validate", "--format", "json");
    List<String> found = new ArrayList<>();
    assertThat(result.out()).as(result.err()).isNotEmpty();
    for (JsonNode one : result.json().get("violations")) {
      String file = project.root().relativize(Path.of(one.get("file").asText())).toString();
      found.add(
          String.join(
              " ",
              one.get("entity").asText(),
              one.get("field").asText(),
              one.get("rule").asText(),
              file + ":" + one.get("line")));
    }
    assertThat(result.exit()).isEqualTo(found.isEmpty() ? 0 : 1);
    return found;
  }

  @Test
  void duplicatesWithNoPathReadsTheCatalogsExamples(@TempDir Path empty) {
    Project site =
        new Project(empty)
            .config("input: {dir: in, exclude: [old/**]}")
            .page("about", "", "Open today?");
    assertThat(site.run("duplicates").err()).contains("holds no examples");
    Stream.of("qa/a", "qa/b", "old/c").forEach(id -> site.page(id, "input: Open today?", ""));

    Cli result = site.run("duplicates", "--format", "json");

    assertThat(result.exit()).isEqualTo(1);
    assertThat(result.out()).contains("qa/a", "qa/b").doesNotContain("old/c", "about");
  }
}
