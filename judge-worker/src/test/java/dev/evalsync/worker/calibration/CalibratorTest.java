package dev.evalsync.worker.calibration;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.judge.calibration.LabelledAnswer;
import dev.evalsync.judge.embeddings.MiniLm;
import dev.evalsync.judge.graders.Grade;
import dev.evalsync.judge.graders.Graders;
import dev.evalsync.judge.graders.Judge;
import dev.evalsync.judge.graders.Spending;
import dev.evalsync.judge.graders.VerdictCache;
import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.judge.scoring.DefaultGrader;
import dev.evalsync.judge.scoring.Scorer;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.schemas.events.StatusEvent;
import dev.evalsync.schemas.events.StatusEvent.Calibrated;
import dev.evalsync.schemas.events.StatusEvent.ProblemRaised;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CalibratorTest {
  private static final Instant START = Instant.parse("2026-03-01T10:00:00Z");

  @TempDir Path folder;
  private final List<StatusEvent> events = new ArrayList<>();
  private final AtomicInteger calls = new AtomicInteger();
  private volatile boolean down;

  /** A new process, {@code hours} after the first, whose judge passes everything. */
  private boolean attempt(String identity, int hours) {
    Judge judge =
        new Judge() {
          @Override
          public String name() {
            return "test:judge";
          }

          @Override
          public String identity() {
            return identity;
          }

          @Override
          public Grade grade(
              Example row, Answer answer, int repetition, VerdictCache cache, Spending spending) {
            if (down) {
              throw new CallFailedException(
                  CallFailedException.Blame.UNCLEAR, "server_error", "It answered 500.");
            }
            calls.incrementAndGet();
            return new Grade.Scored(1, "fine");
          }
        };
    Example row =
        new Example(
            "a",
            Json.object().put("input", "q"),
            Json.object().put("expected", "x"),
            Json.object(),
            List.of());
    List<LabelledAnswer> rows =
        List.of(
            new LabelledAnswer(row, Answer.of("x"), true),
            new LabelledAnswer(row, Answer.of("y"), false));
    Scorer scorer =
        new Scorer(
            Optional.empty(), judge, new Graders(new MiniLm(), List.of()), DefaultGrader.DEFAULT);
    events.clear();
    return new Calibrator(
            new Calibrator.Plan(() -> rows, Duration.ofDays(1), scorer, 1, List.of("d"), false),
            folder.resolve("last.json"),
            events::add,
            Clock.fixed(START.plus(Duration.ofHours(hours)), ZoneOffset.UTC))
        .attempt();
  }

  @Test
  void calibratesWhenDueOrChangedAndOtherwiseRepeatsTheLastResult() {
    attempt("one", 0);
    attempt("one", 23);
    assertThat(calls).hasValue(2);
    assertThat(events).contains(new Calibrated("d", START, "test:judge", 2, 0.5, 0));

    attempt("one", 24);
    assertThat(calls).hasValue(4);

    attempt("other", 24);
    assertThat(calls).hasValue(6);
  }

  @Test
  void outageIsProblemAndNotDisagreement() {
    down = true;

    assertThat(attempt("one", 0)).isFalse();
    assertThat(events).singleElement().isInstanceOf(ProblemRaised.class);
  }
}
