package dev.evalsync.app.service;

import dev.evalsync.app.config.Config;
import dev.evalsync.app.runs.Scorers;
import dev.evalsync.judge.graders.Grade;
import dev.evalsync.judge.graders.Grader;
import dev.evalsync.judge.scoring.Scorer;
import dev.evalsync.judge.tally.TallyStep;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.judge.worker.Worker;
import dev.evalsync.judge.worker.WorkerMetrics;
import dev.evalsync.schemas.rows.Example;
import io.micrometer.core.instrument.Timer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;

/** Starts the worker and the tally. */
final class JudgeRole {
  private JudgeRole() {}

  static void start(Wiring wiring) {
    Config config = wiring.config();
    WorkerMetrics metrics = new WorkerMetrics(wiring.metrics(), wiring.clock());
    Scorers scorers = new Scorers(config.judge());
    Map<String, Scorer> opened = new ConcurrentHashMap<>();
    Function<String, Scorer> open =
        name -> {
          metrics.declare(name);
          Scorer scorer =
              scorers.of(config.dataset(name).scoring().target(), metrics.tokens(name)::increment);
          return new Scorer(scorer.target(), new Timed(scorer.judge(), metrics.callTime(name)));
        };
    // A missing file or key should stop the start, and not the first task.
    config.known().configured().forEach(name -> opened.put(name, open.apply(name)));
    if (config.datasets().isEmpty()) {
      scorers.of(config.defaults().target(), tokens -> {});
    }
    wiring.startStreams(
        "tally",
        TallyStep.topology(
            wiring.cluster(),
            name -> config.dataset(name).scoring().gate(),
            wiring.clock(),
            wiring.deadLetters()));
    wiring
        .parts()
        .add(
            new Worker(
                    wiring.cluster(),
                    name -> opened.computeIfAbsent(name, open),
                    config.judge().concurrency(),
                    metrics,
                    wiring.deadLetters(),
                    wiring.clock())
                .start());
  }

  private record Timed(Grader grader, Timer timer) implements Grader {
    @Override
    public String name() {
      return grader.name();
    }

    @Override
    public Grade grade(Example row, Answer answer) {
      return timer.wrap((Supplier<Grade>) () -> grader.grade(row, answer)).get();
    }
  }
}
