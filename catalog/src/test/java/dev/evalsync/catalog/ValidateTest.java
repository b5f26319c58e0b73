package dev.evalsync.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.catalog.model.Violation;
import dev.evalsync.schemas.InvalidInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ValidateTest {
  private Project project;

  @BeforeEach
  void start(@TempDir Path folder) {
    project = new Project(folder).config("");
  }

  @Test
  void requiredFieldsAreFoundInFrontmatterBodiesAndRows() {
    project
        .config(
            "passes: {validate: {rules: [{name: full, section: qa, require: [input,"
                + " expected_output, metadata.owner]}]}}")
        .page("qa/fine", "expected_output: 0; metadata: {owner: kim}", "The body is the input.")
        .page("qa/blank", "input: q; expected_output: ' '; metadata: {owner: kim}", "")
        .page("other/free", "title: x", "")
        .file(
            "in/qa/rows.jsonl",
            """
            {"id":"ok","input":"q","expected":"a","owner":"kim"}
            {"id":"unowned","input":"r","expected":"a"}
            """);
    assertThat(violations())
        .containsExactly(
            "qa/blank expected_output full in/qa/blank.md:3",
            "unowned metadata.owner full in/qa/rows.jsonl:2");
  }

  @Test
  void fieldIsInferredAsRequiredAtTheThresholdInItsOwnSection() {
    for (int i = 0; i < 10; i++) {
      project.page(
          "a/" + i, "title: t" + (i > 0 ? "; owner: kim" : "") + (i > 1 ? "; rare: 1" : ""), "");
    }
    project.page("b/x", "title: t", "").page("a/index", "title: A", "");
    assertThat(violations()).isEmpty();
    project.config("passes: {schemaGen: {requiredThreshold: 0.9}}");
    assertThat(violations()).containsExactly("a/0 owner schema in/a/0.md:1");
  }

  @Test
  void theOddTypeIsBlamedButAnswersAndTagsMayVary() {
    project
        .page("a/1", "level: 3; input: q; expected_output: 42; tags: x", "")
        .page("a/2", "level: easy; input: q; expected_output: text; tags: [x]", "")
        .page("a/3", "level: hard; date: 2026-02-30; weight: heavy", "");
    assertThat(violations())
        .containsExactly(
            "a/1 level type in/a/1.md:2",
            "a/3 date type in/a/3.md:3",
            "a/3 weight type in/a/3.md:4");
  }

  @Test
  void idsSlugsAndUrlsAreUnique() {
    project
        .page("a b", "", "")
        .page("a_b", "", "")
        .page("one", "permalink: /x/same/", "")
        .page("two", "permalink: /x/same/index.html", "")
        .page("three", "permalink: /y/same/", "")
        .file("in/r1.jsonl", "{\"id\":\"r\",\"input\":\"q\"}")
        .file("in/r2.jsonl", "{\"id\":\"r\",\"input\":\"q\"}");
    assertThat(violations())
        .containsExactlyInAnyOrder(
            "a_b slug uniqueSlugs in/a_b.md:1", "a_b url uniqueURLs in/a_b.md:1",
            "two url uniqueURLs in/two.md:2", "r id uniqueIds in/r2.jsonl:1");
  }

  @Test
  void onlyLinksThatLeadNowhereAreViolations() {
    project
        .file("static/a b.png", "")
        .file("in/docs/chart.png", "")
        .page("docs/b", "tags: [t]", "")
        .page("docs/hidden", "draft: 'true'", "")
        .page(
            "docs/a",
            "title: A",
            """
            [1](b.md#x) [2](../b/) [3](/docs/b?q) [4](/tags/t/) [5](/docs/) ![6](/static/a%20b.png) ![7](chart.png)
            [8](https://example.com/no) [9](mailto:a@example.com) [10](#top) `[11](/code/)` [12](/sitemap.xml)
            [gone](/docs/gone/)
            [draft](hidden.md)\
            """);
    assertThat(violations())
        .containsExactly(
            "docs/a content internalLinks in/docs/a.md:6",
            "docs/a content internalLinks in/docs/a.md:7");
  }

  @Test
  void dateAssertionsUseTheBuildsTime() {
    project
        .config("passes: {validate: {rules: [{name: past, assert: entity.Date.Before(now)}]}}")
        .page("old", "date: March 14, 2026", "")
        .page("new", "date: 2026-03-15T02:00:00+01:00", "");
    assertThat(violations()).containsExactly("new date past in/new.md:2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '`',
      value = {
        "len(entity.Tags) >= 2; b tags",
        "entity.Frontmatter.level == \"easy\" || entity.Weight > 9; ",
        "entity.Frontmatter.min_score <= 0.50 && entity.Title != \"\"; b min_score",
        "!entity.Date.IsZero(); b date",
        "!(entity.Date.After(\"2026-01-01\") && !entity.Draft); a date",
        "entity.Frontmatter.level; b level"
      })
  void assertionsCompareAndCombine(String assertion, String failing) {
    project
        .config("passes: {validate: {rules: [{name: r, assert: '" + assertion + "'}]}}")
        .page("a", "tags: [x, y]; level: easy; min_score: 0.5; date: 2026-02-01", "Q")
        .page("b", "tags: x; weight: 10", "Q");

    assertThat(violations().stream().map(found -> found.replaceFirst(" r .*", "")))
        .isEqualTo(Stream.ofNullable(failing).toList());
  }

  @ParameterizedTest
  @ValueSource(strings = {"entity.Colour == 1", "len(entity.Tags", "entity.Weight = 1", "f(1)"})
  void assertionThatIsNotUnderstoodIsAWarning(String assertion) {
    project
        .config("passes: {validate: {rules: [{name: r, assert: '" + assertion + "'}]}}")
        .page("a", "", "");

    assertThat(violations()).isEmpty();
    assertThat(project.validate().text()).contains("rule 'r' has an assert that is not checked");
  }

  @Test
  void unsupportedKeyIsAWarningThatStrictFailsOn() {
    project.config("passes: {relationships: {topn: 2}}\nseo: {llms_txt: true}").page("a", "", "");
    Findings findings = project.validate();
    assertThat(findings.isValid(false)).isTrue();
    assertThat(findings.report(true))
        .contains("passes.relationships.topn", "Did you mean topN?", "seo", "2 warnings");
    assertThat(findings.isValid(true)).isFalse();
  }

  @Test
  void everyUnreadableFileIsNamed() {
    project
        .page("a", "title: ok; tags: [open", "")
        .file("in/b.md", "---\ntitle: never closed\n")
        .file("in/c.jsonl", "{\"input\":\"q\"}\n{");
    assertThatThrownBy(project::validate)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("a.md:", "b.md:1", "c.jsonl:2");
  }

  private List<String> violations() {
    Findings findings = project.validate();
    List<String> found = new ArrayList<>();
    for (Violation one : findings.violations()) {
      Path file = project.root().relativize(Path.of(one.file()));
      found.add(String.join(" ", one.entity(), one.field(), one.rule(), file + ":" + one.line()));
    }
    assertThat(findings.isValid(false)).isEqualTo(found.isEmpty());
    return found;
  }
}
