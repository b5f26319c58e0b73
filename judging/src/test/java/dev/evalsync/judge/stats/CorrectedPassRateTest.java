package dev.evalsync.judge.stats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.evalsync.judge.stats.CorrectedPassRate.Sample;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Interval;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Review;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Seeded simulations. A row's repetitions mostly share both their truth and the judge's mistake.
 */
class CorrectedPassRateTest {
  private static final int TRIALS = 2_000;

  /** How often the judge passes a right answer, and a wrong one. */
  enum Judge {
    PERFECT(1, 0),
    GOOD(0.97, 0.05),
    STRICT(0.7, 0.02),
    LENIENT(0.99, 0.5),
    PASSES_ALL(1, 1),
    USELESS(0.6, 0.6);

    final double onRight;
    final double onWrong;

    Judge(double onRight, double onWrong) {
      this.onRight = onRight;
      this.onWrong = onWrong;
    }
  }

  private record World(
      Judge judge, double truth, int rows, int repetitions, double unscored, int labels) {
    /** Draws as the review queue does: every row once before any row twice. */
    Trial draw(SplittableRandom random) {
      Counts counts = Counts.NONE;
      List<List<Sample>> rounds =
          Stream.<List<Sample>>generate(ArrayList::new).limit(repetitions).toList();
      for (int row = 0; row < rows; row++) {
        boolean skipped = random.nextDouble() < unscored;
        double quality = random.nextDouble();
        double mood = random.nextDouble();
        for (List<Sample> round : rounds) {
          boolean right = (random.nextDouble() < 0.9 ? quality : random.nextDouble()) < truth;
          boolean judged = mood < (right ? judge.onRight : judge.onWrong);
          counts =
              counts.plus(
                  Counts.of(skipped ? Outcome.SKIPPED : judged ? Outcome.PASSED : Outcome.FAILED));
          if (!skipped && round.size() < labels) {
            round.add(new Sample(String.valueOf(row), judged, right));
          }
        }
      }
      List<Sample> samples = rounds.stream().flatMap(List::stream).limit(labels).toList();
      return new Trial(CorrectedPassRate.of(counts, rows, samples), samples);
    }
  }

  private record Trial(Review review, List<Sample> samples) {}

  @ParameterizedTest
  @EnumSource(Judge.class)
  void intervalCoversTheTruth(Judge judge) {
    for (int labels : List.of(20, 50, 200)) {
      for (World world :
          List.of(
              new World(judge, 0.5, 300, 1, 0, labels),
              new World(judge, 0.75, 50, 4, 0, labels),
              new World(judge, 0.9, 200, 2, 0.15, labels),
              new World(judge, 0.99, 200, 1, 0, labels))) {
        SplittableRandom random = new SplittableRandom(labels);
        double truth = world.truth * (1 - world.unscored);
        long covered =
            IntStream.range(0, TRIALS)
                .mapToObj(trial -> world.draw(random).review.passRateCi())
                .filter(interval -> interval.low() <= truth && truth <= interval.high())
                .count();
        assertThat((double) covered / TRIALS).as("%s", world).isGreaterThanOrEqualTo(0.93);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {20, 50, 200})
  void goodJudgeGivesANarrowerIntervalThanTheLabelsAlone(int labels) {
    SplittableRandom random = new SplittableRandom(labels);
    double corrected = 0;
    double alone = 0;
    for (int i = 0; i < 200; i++) {
      Trial trial = new World(Judge.GOOD, 0.7, 2_000, 1, 0, labels).draw(random);
      corrected += width(trial.review.passRateCi());
      alone +=
          width(
              WilsonInterval.of(
                  trial.samples.stream().filter(Sample::label).count() / (double) labels, labels));
    }
    assertThat(corrected / alone).isLessThan(0.9);
  }

  @Test
  void forecastLabelsHalveTheInterval() {
    Counts counts = new Counts(8_000, 2_000, 0, 0);
    Review first = CorrectedPassRate.of(counts, 10_000, lenient(40));

    Review later =
        CorrectedPassRate.of(counts, 10_000, lenient(40 + first.labelsToHalve().intValue()));

    assertThat(first.passRate()).isCloseTo(0.6, within(1e-9));
    assertThat(first.agreement()).isEqualTo(0.8);
    assertThat(width(later.passRateCi()) / width(first.passRateCi())).isBetween(0.47, 0.53);
    assertThat(CorrectedPassRate.of(new Counts(80, 20, 0, 0), 50, lenient(40)).labelsToHalve())
        .isNull();
  }

  @Test
  void skippedAndErroredResultsCountAsNotPassed() {
    assertThat(CorrectedPassRate.of(new Counts(80, 20, 60, 40), 200, lenient(40)).passRate())
        .isCloseTo(0.3, within(1e-9));
  }

  @Test
  void nineteenLabelsGiveNoEstimate() {
    assertThat(CorrectedPassRate.of(new Counts(80, 20, 0, 0), 100, lenient(19)))
        .isEqualTo(new Review(19, null, null, null, null));
  }

  /** Of each five, the judge passes four and people three. */
  private static List<Sample> lenient(int labels) {
    return IntStream.range(0, labels)
        .mapToObj(i -> new Sample("r" + i, i % 5 < 4, i % 5 < 3))
        .toList();
  }

  private static double width(Interval interval) {
    return interval.high() - interval.low();
  }
}
