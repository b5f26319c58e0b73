package dev.evalsync.judge.stats;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.RowCounts;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ComparisonsTest {
  /** Each word is one row's grader, and a question mark is a report that does not name it. */
  private static ScoredRun run(String judge, String graders) {
    String[] each = graders.split(" ");
    return new ScoredRun(
        "r",
        "d",
        judge,
        true,
        IntStream.range(0, each.length)
            .mapToObj(
                n ->
                    new RowCounts(
                        "r" + n,
                        "f",
                        each[n].equals("?") ? null : each[n],
                        Counts.of(Outcome.PASSED)))
            .toList());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          local       | local          | local                 | local contains       |
          exact_match | exact_match    | contains, exact_match | exact_match contains |
          contains    | contains       | openai:m              | contains openai:m    |
          local       | ? ?            | local                 | local contains       |
          local       | local          | openai:m              | openai:m             | (local, then openai:m)
          local       | ?              | openai:m              | openai:m             | (local, then openai:m)
          local       | local contains | local                 | local regex          | (contains, then regex)
          """)
  void warnsOnlyIfASharedRowHadAnotherGrader(
      String judgeA, String gradersA, String judgeB, String gradersB, String warning) {
    List<String> warnings = Comparisons.of(run(judgeA, gradersA), run(judgeB, gradersB)).warnings();
    if (warning == null) {
      assertThat(warnings).isEmpty();
    } else {
      assertThat(warnings).singleElement().asString().contains(warning);
    }
  }
}
