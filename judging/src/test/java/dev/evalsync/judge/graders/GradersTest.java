package dev.evalsync.judge.graders;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.judge.embeddings.MiniLm;
import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GradersTest {
  private static final Graders GRADERS = new Graders(new MiniLm(), List.of());

  private static double score(String grader, JsonNode expected, String answer) {
    Example row = Rows.row("?", Json.object().set("expected", expected), Json.object());
    return ((Grade.Scored) GRADERS.named(grader).orElseThrow().grade(row, Answer.of(answer)))
        .score();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          exact_match | 'Paris' | ~ Paris ~ | 1
          exact_match | 'Paris' | paris | 0
          exact_match | 'Paris' | Paris. | 0
          exact_match | ['Lyon','Paris'] | Paris | 1
          exact_match | 1.50 | 1.50 | 1
          exact_match | {'a':1,'b':[2]} | { "b": [2], "a": 1 } | 1
          exact_match | {'a':1} | no JSON | 0
          contains | 'Paris' | It is Paris. | 1
          contains | ['','Paris'] | Lyon | 0
          regex | '^[0-9]{4}$' | 1987 | 1
          regex | '(?i)paris' | In PARIS. | 1
          regex | '^[0-9]{4}$' | in 1987 | 0
          """)
  void scores(String grader, String expected, String answer, double score) {
    assertThat(score(grader, Rows.json(expected), answer)).isEqualTo(score);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      value = {"^(.*a){25}$ 60 timeout", "^(a|b)*$ 200000 timeout", "(a 1 bad_pattern"})
  void regexThatCannotFinishIsAnError(String pattern, int length, String cause) {
    assertThatThrownBy(() -> score("regex", TextNode.valueOf(pattern), "a".repeat(length) + "!"))
        .isInstanceOfSatisfying(
            CallFailedException.class, e -> assertThat(e.causeLabel()).isEqualTo(cause));
  }

  @Test
  void bundledModelTellsParaphraseFromOtherTalk() {
    JsonNode expected = TextNode.valueOf("The shop opens at nine in the morning.");

    assertThat(score("semantic_similarity", expected, "The store opens at 9 a.m."))
        .isGreaterThan(0.75);
    assertThat(score("semantic_similarity", expected, "Penguins live in Antarctica."))
        .isLessThan(0.3);
    assertThat(score("semantic_similarity", expected, "\u200b")).isZero();
    assertThat(score("semantic_similarity", expected, "word ".repeat(3_000))).isLessThan(0.5);
    assertThat(System.getProperty("ai.djl.offline")).isEqualTo("true");
    assertThat(System.getProperty("OPT_OUT_TRACKING")).isEqualTo("true");
  }
}
