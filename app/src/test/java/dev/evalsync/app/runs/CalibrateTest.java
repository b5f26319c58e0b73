package dev.evalsync.app.runs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.testkit.LocalServer;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CalibrateTest {
  @TempDir Path folder;

  private static String labelled(String answer, boolean label) {
    return "{'input':'q','expected':'Paris','answer':'" + answer + "','label':" + label + "}";
  }

  @Test
  void measuresAgreementAndCountsNoScoreAgainstIt() {
    Project project =
        new Project(folder)
            .write(
                "labelled.jsonl",
                labelled("Paris", true),
                labelled("In Paris", true),
                labelled("Paris.", true),
                labelled("Lyon", false),
                labelled("Nice", false),
                labelled("Paris, Texas", false),
                labelled("The capital", true),
                "{'id':'tone','input':'Hi','notes':'Be polite','answer':'Go away','label':false}");

    JsonNode found = project.cli("calibrate", "labelled.jsonl", "--format", "json").json();
    Cli text = project.cli("calibrate", "labelled.jsonl", "--min-agreement", 0.8);

    assertThat(found.get("agreement").asDouble()).isEqualTo(0.625);
    assertThat(found.get("kappa").asDouble()).isEqualTo(0.25);
    assertThat(text.out())
        .containsPattern("labelled false +1 +2 +1")
        .contains("3 disagreements", "tone: labelled false, skipped");
    assertThat(text.exit()).isEqualTo(1);
  }

  @Test
  void bypassesTheCacheAndHidesTheLabel() {
    try (LocalServer judge = LocalServer.passingJudge()) {
      Project project =
          new Project(folder)
              .config(judge.asJudge())
              .write("labelled.jsonl", labelled("Lyon", false));

      project.cli("calibrate", "labelled.jsonl");
      project.cli("calibrate", "labelled.jsonl");

      assertThat(judge.bodies())
          .hasSize(2)
          .allMatch(body -> body.contains("Lyon") && !body.contains("label"));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          {'id':'a','input':'q','answer':'x','label':'maybe'} | Row a has no "label"
          {'id':'a','input':'q','label':true} | Row a has no "answer"
          """)
  void namesTheRowThatIsNotLabelled(String row, String message) {
    Cli run = new Project(folder).write("labelled.jsonl", row).cli("calibrate", "labelled.jsonl");

    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains(message);
  }
}
