package dev.evalsync.judge.calibration;

import static dev.evalsync.judge.TestRun.rows;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.judge.TestRun;
import dev.evalsync.judge.reports.CalibrationText;
import dev.evalsync.judge.scoring.CallPool;
import dev.evalsync.judge.scoring.ScoringContext;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.rows.Example;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CalibrationTest {
  private static String labelled(String answer, boolean label) {
    return "{'input':'q','expected':'Paris','answer':'" + answer + "','label':" + label + "}";
  }

  @Test
  void measuresAgreementAndCountsNoScoreAgainstIt() {
    List<Example> rows =
        rows(
            labelled("Paris", true),
            labelled("In Paris", true),
            labelled("Paris.", true),
            labelled("Lyon", false),
            labelled("Nice", false),
            labelled("Paris, Texas", false),
            labelled("The capital", true),
            "{'id':'tone','input':'Hi','metadata':{'expected_behavior':'Be polite'},'answer':'Go"
                + " away','label':false}");

    try (CallPool calls = new CallPool(2)) {
      Calibration found =
          Calibration.measure(
              LabelledAnswer.all(rows),
              new TestRun().scorer(),
              ScoringContext.plain(),
              calls,
              result -> {});

      assertThat(found.agreement()).isEqualTo(0.625);
      assertThat(found.kappa()).isEqualTo(0.25);
      assertThat(CalibrationText.of(found))
          .containsPattern("labelled false +1 +2 +1")
          .contains("3 disagreements", "tone: labelled false, skipped");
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
    assertThatThrownBy(() -> LabelledAnswer.all(rows(row)))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }
}
