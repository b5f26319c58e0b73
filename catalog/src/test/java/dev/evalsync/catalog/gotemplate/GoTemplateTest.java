package dev.evalsync.catalog.gotemplate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.testkit.TestFiles;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class GoTemplateTest {
  private final Samples samples = new Samples();

  /**
   * Each line holds a template, and what Go 1.19's html/template printed for it, unless it refused.
   */
  static Stream<JsonNode> recordedFromGo() throws IOException {
    List<JsonNode> cases = new ArrayList<>();
    for (String line :
        TestFiles.read(TestFiles.ROOT.resolve("catalog/src/test/resources/go-outputs.jsonl"))
            .split("\n", 0)) {
      cases.add(Json.parse(line));
    }
    return cases.stream();
  }

  @ParameterizedTest
  @MethodSource("recordedFromGo")
  void printsOrRefusesAsGoDoes(JsonNode recorded) {
    String template = recorded.path("template").asText();
    if (recorded.has("output")) {
      assertThat(samples.render(template)).isEqualTo(recorded.path("output").asText());
    } else {
      assertThatThrownBy(() -> samples.render(template)).isInstanceOf(TemplateException.class);
    }
  }

  @Test
  void hasWhatLaterVersionsOfGoAdded() {
    assertThat(
            samples.render(
                "{{range $i := 3}}{{$i}}{{end}} {{with .Empty}}a{{else with .Plain}}{{.}}{{end}}"))
        .isEqualTo("012 word");
    assertThat(samples.render("<p class={{.Empty}} id=a>")).isEqualTo("<p class=ZgotmplZ id=a>");
    assertThat(samples.render("<script>`a${ {b: `{{\"${x}`\"}}`}[{{.Plain}}] }`</script>"))
        .isEqualTo("<script>`a${ {b: `\\u0024\\u007bx\\u007d\\u0060`}[\"word\"] }`</script>");
  }

  @Test
  void warnsWhereGoIsSilent() {
    assertThat(
            samples.render(
                "{{define \"x\"}}{{.Title}}{{end}}{{template \"x\"}}\n<a href=\"{{.Script}}\">"))
        .isEqualTo("\n<a href=\"#ZgotmplZ\">");
    assertThat(samples.warnings)
        .satisfiesExactly(
            first -> assertThat(first).startsWith("t.html:1: .Title is read from nothing"),
            second -> assertThat(second).startsWith("t.html:2: A value is not safe in a URL"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      quoteCharacter = '~',
      textBlock =
          """
          {{if .Yes}} ¦ has no {{ end }}
          {{end}} ¦ belongs to no if
          {{.Title ¦ never closed
          {{if .Yes}}{{$x := 1}}{{end}}{{$x}} ¦ no variable $x
          {{break}} ¦ only stand inside a range
          {{if .Yes}}<a href="{{end}}{{.Title}} ¦ ends in a URL and another in text
          {{range .Tags}}<a title="{{break}}">{{end}} ¦ can't be escaped
          <iframe srcdoc="{{.Title}}"> ¦ srcdoc
          <script>a = '\\{{.Title}}'</script> ¦ after a backslash
          {{define "a"}}{{template "a"}}{{end}}{{template "a"}} ¦ calls itself without end
          {{range 99999}}{{range 99999}}{{end}}{{end}} ¦ without end
          {{range 99999}}{{printf "%99999d" 1}}{{end}} ¦ without end
          {{$x := "a"}}{{range 99}}{{$x = print $x $x}}{{end}} ¦ too large
          """)
  void errorNamesTheLine(String template, String message) {
    assertThatThrownBy(() -> samples.render("{{/* a\n*/ -}}\n" + template))
        .isInstanceOf(TemplateException.class)
        .hasMessageStartingWith("t.html:3: ")
        .hasMessageContaining(message);
  }

  @Test
  void deepNestingIsAnError() {
    assertThatThrownBy(() -> samples.render("{{" + "(".repeat(100_000) + "}}"))
        .hasMessageContaining("nested more than");
  }

  @Test
  void damagedTemplateRunsOrIsRefusedWithItsLine() {
    RandomTemplates templates = new RandomTemplates(1);
    Random random = new Random(1);
    for (int i = 0; i < 500; i++) {
      StringBuilder template = new StringBuilder(templates.next());
      int from = random.nextInt(template.length());
      template.delete(from, from + 1 + random.nextInt(5));
      Throwable thrown = catchThrowable(() -> samples.render(template.toString()));
      if (thrown != null) {
        assertThat(thrown)
            .as("%s", template)
            .isInstanceOf(TemplateException.class)
            .hasMessageStartingWith("t.html:");
      }
    }
  }
}
