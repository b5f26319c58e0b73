package dev.evalsync.worker;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.judge.graders.Spending;
import dev.evalsync.schemas.events.Task;
import dev.evalsync.schemas.rows.SkipCause;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.TargetUsage;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The worker's counters and timers. A task that is repeated after a crash counts again. */
public final class WorkerMetrics {
  private static final String NO_CAUSE = "none";

  private final MeterRegistry registry;
  private final Clock clock;

  public WorkerMetrics(MeterRegistry registry, Clock clock) {
    this.registry = registry;
    this.clock = clock;
  }

  /** Starts a dataset's series at zero, so that the first skip shows as an increase. */
  public void declare(String dataset) {
    results(dataset, Outcome.PASSED, NO_CAUSE);
    results(dataset, Outcome.FAILED, NO_CAUSE);
    for (SkipCause cause : SkipCause.values()) {
      results(dataset, Outcome.SKIPPED, cause.label());
    }
    drifted(dataset, "criteria");
    drifted(dataset, "score");
    tokens(dataset);
    callTime(dataset);
    targetTime(dataset);
    cost(dataset, "target");
    changeToResult(dataset);
  }

  /** Counts the calls that a dataset's judge answered, which leaves out cached verdicts. */
  public Spending.Meter judgeCalls(String dataset) {
    Counter tokens = tokens(dataset);
    Timer time = callTime(dataset);
    Counter cost = cost(dataset, "judge");
    return call -> {
      tokens.increment((double) call.completion().tokens().total());
      time.record(call.took());
      call.cost().ifPresent(amount -> cost.increment(amount.doubleValue()));
    };
  }

  private Counter tokens(String dataset) {
    return Counter.builder("evalsync.judge.tokens")
        .description("Tokens that the judge used")
        .tag("dataset", dataset)
        .register(registry);
  }

  private Timer callTime(String dataset) {
    return histogram("evalsync.judge.call", "Time of one call to the judge's model", dataset);
  }

  private Timer targetTime(String dataset) {
    return histogram("evalsync.target.call", "Time that the target took for one answer", dataset);
  }

  private Counter cost(String dataset, String of) {
    return Counter.builder("evalsync.cost")
        .description("What the target's or the judge's calls cost, where that is known")
        .tags("dataset", dataset, "of", of)
        .register(registry);
  }

  void record(Task task, RowResults row) {
    String dataset = task.dataset();
    Counts last = requireNonNullElse(task.last(), Counts.NONE);
    // Alerts read these counts as the dataset's, so a preview adds only its time and cost.
    for (Result result : task.isPreview() ? List.<Result>of() : row.results()) {
      results(dataset, result.outcome(), requireNonNullElse(result.cause(), NO_CAUSE)).increment();
      if (task.state().drifted()) {
        drifted(dataset, "criteria").increment();
      }
      if (flipped(last, result.outcome())) {
        drifted(dataset, "score").increment();
      }
    }
    row.allTries()
        .flatMap(result -> Stream.ofNullable(result.evidence().latencyMs()))
        .forEach(millis -> targetTime(dataset).record(Duration.ofMillis(millis)));
    cost(dataset, "target").increment(TargetUsage.of(row).cost().doubleValue());
    changeToResult(dataset).record(Duration.between(task.requestedAt(), clock.instant()));
  }

  /** A row that was flaky last time has not flipped, whichever way it goes now. */
  private static boolean flipped(Counts last, Outcome now) {
    return !last.flaky()
        && ((now == Outcome.FAILED && last.passed() > 0)
            || (now == Outcome.PASSED && last.failed() > 0));
  }

  private Counter results(String dataset, Outcome outcome, String cause) {
    return Counter.builder("evalsync.judge.results")
        .description("Results, one for each row and repetition")
        .tags("dataset", dataset, "outcome", outcome.label(), "cause", cause)
        .register(registry);
  }

  private Counter drifted(String dataset, String kind) {
    return Counter.builder("evalsync.drifted.results")
        .description("Results judged on drifted criteria, or whose score flipped")
        .tags("dataset", dataset, "kind", kind)
        .register(registry);
  }

  private Timer changeToResult(String dataset) {
    String description = "Time from a change or a request to its row's results";
    return histogram("evalsync.change.to.result", description, dataset);
  }

  private Timer histogram(String name, String description, String dataset) {
    Duration[] buckets =
        LongStream.of(
                50, 100, 250, 500, 1_000, 2_500, 5_000, 10_000, 30_000, 60_000, 300_000, 1_800_000)
            .mapToObj(Duration::ofMillis)
            .toArray(Duration[]::new);
    return Timer.builder(name)
        .description(description)
        .tag("dataset", dataset)
        .serviceLevelObjectives(buckets)
        .register(registry);
  }
}
