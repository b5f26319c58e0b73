package dev.evalsync.judge.stats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.evalsync.schemas.runs.Comparison;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Facets;
import dev.evalsync.schemas.runs.Interval;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Seeded simulations of the promises that the statistics make. */
class SimulationTest {
  private static final int TRIALS = 2_000;

  private final Random random = new Random(20_260_301);

  /** With {@code sticky}, a row's repetitions in one run all go the same way. */
  private Counts play(double chance, int repetitions, boolean sticky) {
    long passed =
        sticky
            ? (random.nextDouble() < chance ? repetitions : 0)
            : random.doubles(repetitions).filter(draw -> draw < chance).count();
    return new Counts(passed, repetitions - passed, 0, 0);
  }

  /**
   * {@code flaky} of the rows pass by {@code chance}; the others always pass, or one in ten never.
   */
  private double chance(double flaky, double chance) {
    return random.nextDouble() < flaky ? chance : random.nextInt(10) == 0 ? 0 : 1;
  }

  @ParameterizedTest
  @CsvSource({
    "10, 2, 2, 1, 0.5, false", "49, 2, 2, 0.3, 0.7, false", "49, 5, 5, 1, 0.8, false",
        "49, 5, 5, 1, 0.8, true",
    "200, 1, 1, 1, 0.5, false", "200, 2, 2, 0.3, 0.7, false", "30, 1, 5, 1, 0.95, false",
        "49, 5, 2, 1, 0.9, false"
  })
  void sameFlakyTargetRaisesAtMostFivePercentFalseAlarms(
      int rows, int first, int second, double flaky, double chance, boolean sticky) {
    int alarms = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
      PairedTest test = new PairedTest();
      for (int row = 0; row < rows; row++) {
        double own = chance(flaky, chance);
        test.add(play(own, first, sticky), play(own, second, sticky));
      }
      PairedTest.Finding found = test.finding();
      boolean alarm = found.direction() != Comparison.Direction.INCONCLUSIVE;
      alarms += alarm ? 1 : 0;
      assertThat(found.interval().low() > 0 || found.interval().high() < 0)
          .as("interval and verdict agree")
          .isEqualTo(alarm);
    }
    assertThat((double) alarms / TRIALS).isLessThanOrEqualTo(0.05);
  }

  @ParameterizedTest
  @CsvSource({"20, 2, 0.1", "49, 2, 0.05", "49, 5, 0.2", "200, 2, 0.1"})
  void intervalsCover(int rows, int repetitions, double broken) {
    double before = 0.3 * 0.7 + 0.7 * 0.9;
    int rateCovered = 0;
    int changeCovered = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
      PairedTest test = new PairedTest();
      for (int row = 0; row < rows; row++) {
        double own = chance(0.3, 0.7);
        test.add(
            play(own, repetitions, false),
            play(random.nextDouble() < broken ? 0 : own, repetitions, false));
      }
      PairedTest.Finding found = test.finding();
      rateCovered += covers(WilsonInterval.of(found.before(), rows), before);
      changeCovered += covers(found.interval(), -broken * before);
    }
    System.out.println(
        "SIM cover " + rateCovered / (double) TRIALS + " " + changeCovered / (double) TRIALS);
    assertThat((double) rateCovered / TRIALS).isGreaterThanOrEqualTo(0.95);
    // Two standard errors of the simulation below 95%.
    assertThat((double) changeCovered / TRIALS).isGreaterThanOrEqualTo(0.94);
  }

  @ParameterizedTest
  @CsvSource({"49, 2", "200, 2", "200, 5"})
  void smallestDetectableChangeIsDetectedFourTimesInFive(int rows, int repetitions) {
    int detected = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
      double share = withBrokenRows(rows, repetitions, 0).minDetectable().orElseThrow();
      detected +=
          withBrokenRows(rows, repetitions, Math.round(share * rows)).direction()
                  == Comparison.Direction.WORSE
              ? 1
              : 0;
    }
    assertThat((double) detected / TRIALS).isBetween(0.78, 0.95);
  }

  /** The first third of the rows is flaky. */
  private PairedTest.Finding withBrokenRows(int rows, int repetitions, long broken) {
    PairedTest test = new PairedTest();
    for (int row = 0; row < rows; row++) {
      double own = row < rows / 3 ? 0.7 : 1;
      test.add(
          play(own, repetitions, false), play(row >= rows - broken ? 0 : own, repetitions, false));
    }
    return test.finding();
  }

  private static int covers(Interval interval, double truth) {
    return interval.low() <= truth && truth <= interval.high() ? 1 : 0;
  }

  /**
   * The figures are those in docs/reference/statistics.md. A tenth of the rows is flaky, and the
   * target stays the same.
   */
  @ParameterizedTest
  @CsvSource({
    "50, 2, 0.9, 0",
    "50, 2, 0.7, 0.006",
    "50, 2, 0.5, 0.039",
    "50, 5, 0.5, 0.005",
    "500, 2, 0.9, 0",
    "500, 2, 0.7, 0.058",
    "500, 2, 0.5, 0.325",
    "500, 5, 0.5, 0.048"
  })
  void flakyRowsTripMaxRegressionsAsOftenAsDocumented(
      int rows, int repetitions, double chance, double documented) {
    Gate gate = Gate.DEFAULT.withMaxRegressions(0);
    Facets none = new Facets(List.of(), List.of(), null, null, false);
    Supplier<Result> once =
        () -> Result.scored(random.nextDouble() < chance ? 1 : 0, 0.5, "", "local", "");
    Supplier<RowResults> flaky =
        () -> {
          RowResults row =
              new RowResults(
                  "id",
                  "f",
                  none,
                  Stream.generate(once).limit(repetitions).toList(),
                  play(chance, repetitions, false));
          while (row.isRegression() && row.mayBeUnlucky()) {
            row = row.withExtraTry(once.get());
          }
          return row;
        };
    long tripped =
        Stream.generate(
                () -> gate.check(Stream.generate(flaky).limit(rows / 10), Gate.Against.BASELINE))
            .limit(TRIALS)
            .filter(verdict -> !verdict.regressions().isEmpty())
            .count();
    System.out.println(
        "SIM regressions "
            + rows
            + " "
            + repetitions
            + " "
            + chance
            + " "
            + tripped / (double) TRIALS);
    assertThat((double) tripped / TRIALS)
        .isCloseTo(documented, within(0.002 + 3 * Math.sqrt(documented / TRIALS)));
  }
}
