package dev.evalsync.service;

import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.config.GitConfig;
import dev.evalsync.config.SourceConfig;
import dev.evalsync.dashboard.Dashboard;
import dev.evalsync.ingest.api.ExampleRoutes;
import dev.evalsync.ingest.git.TargetInGit;
import dev.evalsync.ingest.reply.Alert;
import dev.evalsync.ingest.reply.Alerts;
import dev.evalsync.ingest.source.ChangeLog;
import dev.evalsync.ingest.source.KafkaProbe;
import dev.evalsync.ingest.source.RowSource;
import dev.evalsync.ingest.source.RunSchedule;
import dev.evalsync.ingest.source.SourcePoller;
import dev.evalsync.ingest.source.SourcePublisher;
import dev.evalsync.schemas.rows.Source;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Starts the sources, the schedules, the routes that write rows, and each outside system's part.
 */
final class IngestRole {
  private IngestRole() {}

  /** It fills {@code pollers}. {@code dashboard} is this process's, if it has that role. */
  static void start(
      RoleContext context,
      ChangeLog log,
      Map<String, SourcePoller> pollers,
      Optional<Dashboard> dashboard) {
    Config config = context.config();

    Alerts alerts = context.add(new Alerts(context.cluster(), context.clock()));
    KafkaProbe kafka = context.add(new KafkaProbe(context.cluster()));
    GitWiring git = new GitWiring(context, alerts, log);
    HostedWiring hosted = new HostedWiring(context, alerts);

    for (DatasetConfig dataset : config.datasets()) {
      String name = dataset.name();
      ChangeLog.changeCounter(context.metrics(), name, Source.API);
      Optional<Duration> schedule = dataset.scoring().schedule();
      schedule.ifPresent(every -> context.add(new RunSchedule(name, every, log, context.clock())));
      if (dataset.source().isPresent()) {
        SourceConfig source = dataset.source().get();
        RowSource rows =
            source.match(
                files -> files.open(dataset.reader(), context.folder().source(name)),
                repository -> git.open(dataset, repository),
                vendor -> hosted.open(dataset, vendor));
        SourcePoller poller = poller(context, dataset, source, rows, alerts.of(name, "source"));
        context.add(poller).start();
        pollers.put(name, poller);
      }
    }
    ExampleRoutes routes =
        new ExampleRoutes(
            config.known(),
            name -> config.dataset(name).reader(),
            (name, ids) ->
                dashboard
                    .filter(model -> pollers.containsKey(name))
                    .map(model -> model.fromSource(name, ids))
                    .orElse(List.of()),
            log,
            context.clock());
    context.addRoutes(routes::register);
    git.start(pollers, kafka);
    SlackWiring.start(context, log, alerts);
    hosted.start(log, kafka);
  }

  private static SourcePoller poller(
      RoleContext context,
      DatasetConfig dataset,
      SourceConfig source,
      RowSource rows,
      Alert alert) {
    String settings =
        String.join(
            "\n",
            source.address(),
            dataset.fields().columns().toString(),
            context.config().rule().defaultFailureMode(),
            dataset.scoring().grading().grader()
                + (dataset.scoring().grading().checksSuffice() ? " and checks" : ""));
    TargetInGit target = dataset.scoring().versioning().inGit();
    if (source instanceof GitConfig && !target.equals(TargetInGit.NONE)) {
      settings += "\n" + target;
    }
    SourcePublisher publisher =
        new SourcePublisher(
            dataset.name(), settings, context.cluster(), context.metrics(), context.deadLetters());

    return new SourcePoller(
        rows, publisher, source.poll(), alert, context.clock(), context.metrics());
  }
}
