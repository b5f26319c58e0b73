package dev.evalsync.judge.stats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Comparison;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Facets;
import dev.evalsync.schemas.runs.Interval;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.TargetUsage;
import dev.evalsync.schemas.runs.Verdict;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class StatisticsTest {
  private static final Counts PASS = new Counts(2, 0, 0, 0);
  private static final Counts FAIL = new Counts(0, 2, 0, 0);

  private static PairedTest.Finding finding(int fell, int rose, int stayed) {
    PairedTest test = new PairedTest();
    IntStream.range(0, fell).forEach(row -> test.add(PASS, FAIL));
    IntStream.range(0, rose).forEach(row -> test.add(FAIL, PASS));
    IntStream.range(0, stayed).forEach(row -> test.add(PASS, PASS));
    return test.finding();
  }

  private static Stream<RowResults> rows(int count, Outcome outcome, Counts baseline, String bug) {
    Result result = new Result(outcome, null, "", null, "local", null);
    return IntStream.range(0, count)
        .mapToObj(
            i ->
                new RowResults(
                    outcome + "-" + i,
                    "f",
                    new Facets(List.of(), List.of(), null, bug, false),
                    List.of(result, result),
                    baseline));
  }

  private static List<String> unmet(Gate gate, Stream<RowResults> some, Stream<RowResults> more) {
    return gate.check(Stream.concat(some, more), Gate.Against.BASELINE_IF_SHARED).checks().stream()
        .filter(check -> !check.passed())
        .map(Verdict.Check::name)
        .toList();
  }

  @ParameterizedTest
  @CsvSource({"9, 10, 0.5958, 0.9821", "30, 30, 0.8865, 1", "0, 10, 0, 0.2775"})
  void wilson(double passed, int rows, double low, double high) {
    Interval interval = WilsonInterval.of(passed / rows, rows);

    assertThat(interval.low()).isCloseTo(low, within(0.0001));
    assertThat(interval.high()).isCloseTo(high, within(0.0001));
  }

  /** Where rows only flip, the test is McNemar's exact one. */
  @ParameterizedTest
  @CsvSource({
    "0, 0, 1, INCONCLUSIVE",
    "5, 0, 0.0625, INCONCLUSIVE",
    "6, 0, 0.03125, WORSE",
    "2, 10, 0.03857, BETTER",
    "60, 40, 0.05689, INCONCLUSIVE",
    "5100, 4900, 0.04659, WORSE"
  })
  void pairedTestMatchesTheBinomial(int fell, int rose, double p, Comparison.Direction direction) {
    PairedTest.Finding found = finding(fell, rose, 40);

    assertThat(found.pValue()).isCloseTo(p, within(0.0001));
    assertThat(found.direction()).isEqualTo(direction);
  }

  @Test
  void progressHasTheJudgeAndItsNoteAsTheReportWill() {
    Run run =
        new Run("r", "d", Run.Scope.FULL, new Origin(Source.API, null, null, Instant.EPOCH), 8, 1);
    Counts counts = new Counts(3, 0, 0, 0);
    RunReport byModel =
        Reports.progress(
            run,
            new Reports.Totals(
                3,
                0,
                counts,
                List.of("contains", "openai:local-llama"),
                List.of(),
                Map.of(),
                TargetUsage.NONE),
            null);
    assertThat(byModel.pending()).isEqualTo(5);
    assertThat(byModel.judge()).isEqualTo("openai:local-llama");
    assertThat(byModel.judgeNote()).isNull();
    assertThat(
            Reports.progress(
                    run,
                    new Reports.Totals(
                        3,
                        0,
                        counts,
                        List.of("contains", "local"),
                        List.of(),
                        Map.of(),
                        TargetUsage.NONE),
                    null)
                .judgeNote())
        .contains("modest");
  }

  @Test
  void inconclusiveSaysWhatCouldHaveBeenDetected() {
    assertThat(finding(0, 0, 50).summary()).contains("could have detected is 12.0 points");
    assertThat(finding(3, 0, 2).summary()).contains("too few");
  }

  @ParameterizedTest
  @EnumSource(names = {"FAILED", "SKIPPED", "ERRORED"})
  void noWayOfNotPassingTurnsTheGateGreen(Outcome outcome) {
    Gate lenient =
        new Gate(OptionalDouble.of(0.9), OptionalDouble.empty(), 1, 1, true, OptionalInt.empty());

    assertThat(unmet(lenient, rows(6, outcome, PASS, null), rows(40, Outcome.PASSED, PASS, null)))
        .containsExactly("pass_rate", "baseline");
    assertThat(
            unmet(
                lenient,
                rows(1, outcome, PASS, "https://bug"),
                rows(40, Outcome.PASSED, PASS, null)))
        .containsExactly("bug_is_back");
  }

  @Test
  void bugIsBackOnlyIfTheRowAlwaysPassedBefore() {
    assertThat(
            unmet(
                Gate.DEFAULT,
                rows(1, Outcome.FAILED, new Counts(1, 1, 0, 0), "https://bug"),
                rows(1, Outcome.FAILED, null, "https://bug")))
        .isEmpty();
  }

  @Test
  void lowerBoundNeedsEnoughRows() {
    Gate gate =
        new Gate(OptionalDouble.empty(), OptionalDouble.of(0.88), 0, 0, true, OptionalInt.empty());

    assertThat(unmet(gate, rows(20, Outcome.PASSED, null, null), Stream.empty()))
        .containsExactly("pass_rate_lower_bound");
    assertThat(unmet(gate, rows(30, Outcome.PASSED, null, null), Stream.empty())).isEmpty();
  }
}
