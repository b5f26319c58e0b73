package dev.evalsync.app.runs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.testkit.LocalServer;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CalibrateTest {
  @TempDir Path folder;

  private static String labelled(String answer, boolean label) {
    return "{'input':'q','expected':'Paris','answer':'" + answer + "','label':" + label + "}";
  }

  @Test
  void printsJsonAndExitsWithOneBelowTheAgreementAskedFor() {
    Project project =
        new Project(folder)
            .write("labelled.jsonl", labelled("Paris", true), labelled("Nice", true));

    JsonNode found = project.cli("calibrate", "labelled.jsonl", "--format", "json").json();
    Cli text = project.cli("calibrate", "labelled.jsonl", "--min-agreement", 0.8);

    assertThat(found.get("agreement").asDouble()).isEqualTo(0.5);
    assertThat(found.get("kappa").asDouble()).isZero();
    assertThat(text.out()).contains("1 disagreement");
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

  @Test
  void anAnswerThatSeveralPeopleLabelledCountsOnceWithItsLastLabel() {
    String line =
        "{'id':'%s','row':'a','input':'q','expected':'Paris','answer':'%s','label':%s,'author':'%s'}";
    Project project =
        new Project(folder)
            .write(
                "labels.jsonl",
                line.formatted("a", "Paris", false, "Kim"),
                line.formatted("a#2", "Paris", true, "Lee"),
                line.formatted("a#3", "Nice", false, "Lee"));

    Cli found = project.cli("calibrate", "labels.jsonl", "--format", "json");

    assertThat(found.json().get("rows").asInt()).isEqualTo(2);
    assertThat(found.json().get("agreement").asDouble()).isOne();
    assertThat(found.err()).contains("3 labels are about 2 answers");
  }
}
