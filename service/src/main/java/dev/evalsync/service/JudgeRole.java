package dev.evalsync.service;

import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.config.GitConfig;
import dev.evalsync.config.JudgeConfig;
import dev.evalsync.config.Scorers;
import dev.evalsync.config.ScoringConfig;
import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.ingest.reply.DatasetTopicReader;
import dev.evalsync.judge.calibration.LabelRows;
import dev.evalsync.judge.calibration.LabelledAnswer;
import dev.evalsync.judge.graders.SqliteVerdictCache;
import dev.evalsync.judge.graders.VerdictCache;
import dev.evalsync.judge.scoring.DefaultGrader;
import dev.evalsync.judge.scoring.Scorer;
import dev.evalsync.judge.stats.Gate;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.Label;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.DeadLetters;
import dev.evalsync.topics.Sender;
import dev.evalsync.topics.Topic;
import dev.evalsync.worker.DatasetScoring;
import dev.evalsync.worker.Worker;
import dev.evalsync.worker.WorkerMetrics;
import dev.evalsync.worker.calibration.Calibrator;
import dev.evalsync.worker.tally.TallyStep;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts the worker, the tally and the judge's calibration. */
final class JudgeRole {
  private static final Logger LOG = LoggerFactory.getLogger(JudgeRole.class);

  private static final Logger TARGET_LOG = LoggerFactory.getLogger("dev.evalsync.target");

  private JudgeRole() {}

  static void start(RoleContext context) {
    Config config = context.config();
    Path folder = context.folder().judge();
    WorkerMetrics metrics = new WorkerMetrics(context.metrics(), context.clock());
    Scorers scorers = context.add(new Scorers(config, line -> TARGET_LOG.info("{}", line)));
    scorers.endpoints().bindTo(context.metrics());
    // The worker is added later, and so stops before its caches close.
    RunningParts caches = context.add(new RunningParts());
    Map<String, DatasetScoring> opened = new ConcurrentHashMap<>();
    Function<String, DatasetScoring> open =
        name -> {
          metrics.declare(name);
          ScoringConfig scoring = config.dataset(name).scoring();
          VerdictCache cache =
              SqliteVerdictCache.of(folder, name, warning -> LOG.warn("{}", warning));
          if (!(config.dataset(name).source().orElse(null) instanceof GitConfig)) {
            scoring.versioning().requireOnDisk();
          }
          Scorer scorer = scorers.of(scoring.target(), scoring.grading());
          return new DatasetScoring(
              scorer,
              config.scoringIdentity(config.dataset(name)),
              caches.add(cache),
              scoring.budget(),
              metrics.judgeCalls(name),
              scoring.gate().maxRegressions().isPresent());
        };
    // A missing file or key should stop the start, and not the first task.
    config.known().configured().forEach(name -> opened.put(name, open.apply(name)));
    if (config.datasets().isEmpty()) {
      config.defaults().versioning().requireOnDisk();
      scorers.of(config.defaults().target(), config.defaults().grading());
    }
    config.judge().calibration().ifPresent(schedule -> calibrate(context, scorers, schedule));

    Cluster cluster = context.cluster();
    DeadLetters deadLetters = context.deadLetters();
    Function<String, Gate> gates = name -> config.dataset(name).scoring().gate();
    context.startStreams("tally", TallyStep.topology(cluster, gates, context.clock(), deadLetters));
    Function<String, DatasetScoring> scoring = name -> opened.computeIfAbsent(name, open);
    int concurrency = config.judge().concurrency();
    context
        .add(
            new Worker(
                cluster,
                config.known(),
                scoring,
                concurrency,
                metrics,
                deadLetters,
                context.clock()))
        .start();
  }

  private static void calibrate(
      RoleContext context, Scorers scorers, JudgeConfig.Schedule schedule) {
    Config config = context.config();
    if (config.datasets().isEmpty()) {
      throw new InvalidInputException(
          "calibration: is reported for each dataset, and none is configured. List one under"
              + " datasets:.");
    }
    Sender sender = context.add(context.cluster().sender());
    BiConsumer<Calibrator.Plan, String> start =
        (plan, file) ->
            context
                .add(
                    new Calibrator(
                        plan,
                        context.folder().judge().resolve(file),
                        event -> sender.send(Topic.STATUS, event),
                        context.clock()))
                .start();
    int concurrency = Math.max(1, config.judge().concurrency() / 4);
    if (schedule.file().isPresent()) {
      Scorer scorer = scorers.of(Optional.empty(), DefaultGrader.DEFAULT);
      start.accept(
          new Calibrator.Plan(
              answersIn(schedule.file().get(), config),
              schedule.every(),
              scorer,
              concurrency,
              config.known().configured(),
              false),
          "calibration.json");
      return;
    }
    for (DatasetConfig dataset : config.datasets()) {
      String name = dataset.name();
      Scorer scorer = scorers.of(Optional.empty(), dataset.scoring().grading());
      start.accept(
          new Calibrator.Plan(
              labelsOf(name, context), schedule.every(), scorer, concurrency, List.of(name), true),
          "calibration-" + name + ".json");
    }
  }

  private static Supplier<List<LabelledAnswer>> answersIn(Path path, Config config) {
    DatasetReader reader = new DatasetReader(Fields.NONE);
    Supplier<List<LabelledAnswer>> rows =
        () -> {
          Dataset file = reader.read(DatasetFile.under(path));
          return LabelledAnswer.all(file.map(row -> config.rule().apply(row).example()).examples());
        };
    // A bad file, too, should stop the start.
    LOG.info("The judge is calibrated on {}.", Texts.count(rows.get().size(), "labelled answer"));
    return rows;
  }

  private static Supplier<List<LabelledAnswer>> labelsOf(String dataset, RoleContext context) {
    DatasetTopicReader<Label> topic =
        context.add(
            new DatasetTopicReader<>(context.cluster(), Topic.LABELS, dataset, Label.class));
    List<Label> labels = new ArrayList<>();
    return () -> {
      topic.catchUp(labels::add);
      return LabelRows.latest(labels);
    };
  }
}
