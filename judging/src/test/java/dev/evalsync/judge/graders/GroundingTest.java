package dev.evalsync.judge.graders;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.yaml.Yaml;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.schemas.Resources;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.SkipCause;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class GroundingTest {
  private static Grade grade(String question, String context, String answer) {
    return grade(question, new Answer(answer, List.of(context), List.of()));
  }

  private static Grade grade(String question, Answer answer) {
    Example row = Rows.row(question, Json.object(), Json.object().put("failure_mode", "grounding"));
    return new LocalJudge().grade(row, answer, 0, VerdictCache.NONE, Spending.unlimited());
  }

  private static void assertScore(Grade grade, double score) {
    assertThat(grade)
        .isInstanceOfSatisfying(
            Grade.Scored.class,
            scored -> assertThat(scored.score()).as(scored.reason()).isEqualTo(score));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
"""
Returns are free within 30 days. | Sure! You can send it back at no cost for 30 days. Anything else? | returns are free, and we also collect from your home | we also collect from your home
The museum is closed on Mondays. | You can't visit on a Monday, as it's shut. | The museum is closed on Mondays for cleaning and repairs. | cleaning and repairs
The warranty covers manufacturing defects for two years. | Factory faults are covered for two years. | It covers defects for two months. | two months
The drug may cause drowsiness. Do not drive after taking it. | It can make you sleepy, so avoid driving. | It may cause drowsiness, nausea and headaches. | nausea
The CEO resigned on Friday after an accounting scandal. | The chief executive stepped down on Friday following a scandal over the accounts. | The CEO was arrested on Friday after an accounting scandal. | arrested
We accept Visa and Mastercard. Cash is not accepted. | You can pay by Visa or Mastercard, but not in cash. | we accept visa, mastercard and paypal. | paypal
Our depot is in Oslo. | it's located in oslo | the depot is in bergen | bergen
She was a Danish chemist. | A chemist from Denmark. | A chemist from Sweden. | Sweden
Sales rose 8% in March. | March sales grew by 8 percent. | Sales fell 8% in March. | Sales fell
Contractors are not eligible for leave. | Sorry, contractors aren't eligible. | Contractors are eligible for leave. | Contractors are eligible
The fund holds 4,230 shares. | It holds about 4,200 shares. | It holds 4,200 shares. | 4,200
Support is open on weekdays. | It is open on weekdays. Let me know if that helps! | It is open on weekdays. Feel free to call 555 0134. | 555
Refunds take 5 days. | I couldn't find a fee, but refunds take 5 days. | I have issued your refund. | issued your refund
Hold the reset button for 10 seconds. A restart takes 30 seconds. | Hold the reset button for 10 seconds. I hope it works! | Hold the reset button for 30 seconds. | 30 seconds
          {"carrier": "DHL", "signature_required": false} | DHL is the carrier. No signature is required. | A signature is required. | signature
          {"meeting": "review", "start": "14:30"} | The review starts at 2:30 pm. | The review starts at 3:30 pm. | "3"
          {"outdoor_seating": true} | It has outdoor seating. | It has outdoor seating and a playground. | playground
Die Rückgabe ist 30 Tage lang kostenlos. | Die Rückgabe ist 30 Tage lang gratis. | Die Rückgabe ist 60 Tage lang kostenlos. | 60
""")
  void paraphrasePassesAndAdditionIsQuoted(
      String context, String grounded, String invented, String quoted) {
    assertScore(grade("Tell me.", context, grounded), 1);
    Grade grade = grade("Tell me.", context, invented);
    assertScore(grade, 0);
    assertThat(((Grade.Scored) grade).reason()).contains(quoted);
  }

  static Stream<JsonNode> longAnswers() {
    String text = Resources.text(GroundingTest.class, "long-answers.yml");
    return Yaml.parse("long-answers.yml", text).valueStream();
  }

  @ParameterizedTest
  @MethodSource("longAnswers")
  void longAnswerPassesUntilOnePartIsChanged(JsonNode sample) {
    String question = sample.path("question").asText();
    String context = sample.path("context").asText();
    String answer = sample.path("answer").asText();
    Grade grade = grade(question, context, answer);
    assertScore(grade, 1);
    assertThat(((Grade.Scored) grade).warnings()).containsExactly(LocalFindings.BY_WORDING);
    for (JsonNode edit : sample.path("edits")) {
      assertScore(
          grade(question, context, answer.replace(edit.get(0).asText(), edit.get(1).asText())), 0);
    }
  }

  @Test
  void questionSupportsNoClaim() {
    assertScore(
        grade(
            "Do you collect returns from my home?",
            "Returns are free.",
            "Yes, we collect returns from your home."),
        0);
    assertThat(grade("Do you collect from my home?", "Returns are free.", "Yes, that's right."))
        .isEqualTo(new Grade.Skipped(SkipCause.NEEDS_LLM));
  }

  @Test
  void refusalPassesWithAWarning() {
    assertThat(
            grade(
                "When?",
                "Returns are free.",
                "I'm sorry, I don't know. Can I help with anything else?"))
        .isEqualTo(
            new Grade.Scored(
                1,
                "The answer makes no claim that needs support.",
                List.of(LocalFindings.NO_CLAIM)));
  }

  @Test
  void refusalProvesNothingWhereNothingWasRetrieved() {
    assertThat(grade("The chain has 74 stores. How big is it?", Answer.of("I do not know.")))
        .isEqualTo(new Grade.Skipped(SkipCause.NEEDS_LLM));
  }

  @Test
  void toolCallSupportsWhatTheTargetSaysItDid() {
    String answer =
        "{'answer':'I have issued your"
            + " refund.','tool_calls':[{'name':'issue_refund','result':{'ok':true}}]}";
    assertScore(grade("Refund me.", Answer.of(Rows.json(answer))), 1);
  }
}
