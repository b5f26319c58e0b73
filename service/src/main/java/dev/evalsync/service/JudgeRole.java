package dev.evalsync.service;

import dev.evalsync.config.Config;
import dev.evalsync.config.JudgeConfig;
import dev.evalsync.config.Scorers;
import dev.evalsync.config.ScoringConfig;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.judge.calibration.LabelledAnswer;
import dev.evalsync.judge.graders.SqliteVerdictCache;
import dev.evalsync.judge.graders.VerdictCache;
import dev.evalsync.judge.scoring.DefaultGrader;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.topics.Sender;
import dev.evalsync.topics.Topic;
import dev.evalsync.worker.DatasetScoring;
import dev.evalsync.worker.Worker;
import dev.evalsync.worker.WorkerMetrics;
import dev.evalsync.worker.calibration.Calibrator;
import dev.evalsync.worker.tally.TallyStep;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts the worker, the tally and the judge's calibration. */
final class JudgeRole {
  private static final Logger LOG = LoggerFactory.getLogger(JudgeRole.class);

  private JudgeRole() {}

  static void start(Wiring wiring) {
    Config config = wiring.config();
    Path folder = wiring.folder().judge();
    WorkerMetrics metrics = new WorkerMetrics(wiring.metrics(), wiring.clock());
    Scorers scorers = new Scorers(config);
    scorers.endpoints().bindTo(wiring.metrics());
    Queue<VerdictCache> caches = new ConcurrentLinkedQueue<>();
    wiring.parts().add((AutoCloseable) () -> caches.forEach(VerdictCache::close));
    Map<String, DatasetScoring> opened = new ConcurrentHashMap<>();
    Function<String, DatasetScoring> open =
        name -> {
          metrics.declare(name);
          ScoringConfig scoring = config.dataset(name).scoring();
          VerdictCache cache =
              SqliteVerdictCache.of(folder, name, warning -> LOG.warn("{}", warning));
          caches.add(cache);
          return new DatasetScoring(
              scorers.of(scoring.target(), scoring.grading()),
              cache,
              scoring.budget(),
              metrics.judgeCalls(name));
        };
    // A missing file or key should stop the start, and not the first task.
    config.known().configured().forEach(name -> opened.put(name, open.apply(name)));
    if (config.datasets().isEmpty()) {
      scorers.of(config.defaults().target(), config.defaults().grading());
    }
    config
        .judge()
        .calibration()
        .ifPresent(schedule -> calibrate(wiring, scorers, schedule, folder));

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

  private static void calibrate(
      Wiring wiring, Scorers scorers, JudgeConfig.Schedule schedule, Path folder) {
    Config config = wiring.config();
    if (config.datasets().isEmpty()) {
      throw new InvalidInputException(
          "calibration: is reported for each dataset, and none is configured. List one under"
              + " datasets:.");
    }
    Supplier<List<LabelledAnswer>> rows =
        () ->
            LabelledAnswer.all(
                new DatasetReader(Fields.NONE)
                    .read(DatasetFile.under(schedule.file())).examples().stream()
                        .map(row -> config.rule().apply(row).example())
                        .toList());
    // A bad file, too, should stop the start.
    LOG.info("The judge is calibrated on {}.", Texts.count(rows.get().size(), "labelled answer"));
    Calibrator.Plan plan =
        new Calibrator.Plan(
            rows,
            schedule.every(),
            scorers.of(Optional.empty(), DefaultGrader.DEFAULT),
            Math.max(1, config.judge().concurrency() / 4),
            config.known().configured());
    Sender sender = wiring.parts().add(wiring.cluster().sender());
    wiring
        .parts()
        .add(
            new Calibrator(
                    plan,
                    folder.resolve("calibration.json"),
                    event -> sender.send(Topic.STATUS, event),
                    wiring.clock())
                .start());
  }
}
