package dev.evalsync.service;

import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.config.SourceConfig;
import dev.evalsync.ingest.api.ExampleRoutes;
import dev.evalsync.ingest.reply.Alert;
import dev.evalsync.ingest.reply.Alerts;
import dev.evalsync.ingest.reply.DatasetTopicReader;
import dev.evalsync.ingest.reply.TopicListener;
import dev.evalsync.ingest.source.ChangeLog;
import dev.evalsync.ingest.source.KafkaProbe;
import dev.evalsync.ingest.source.RowSource;
import dev.evalsync.ingest.source.RunSchedule;
import dev.evalsync.ingest.source.SourcePoller;
import dev.evalsync.ingest.source.SourcePublisher;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.RowEvent;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.topics.Topic;
import java.util.HashMap;
import java.util.Map;

/**
 * Starts the sources, the schedules, the routes that write rows, and each outside system's part.
 */
final class IngestRole {
  private IngestRole() {}

  static void start(Wiring wiring, ChangeLog log) {
    Config config = wiring.config();

    Alerts alerts = wiring.parts().add(new Alerts(wiring.cluster(), wiring.clock()));
    KafkaProbe kafka = wiring.parts().add(new KafkaProbe(wiring.cluster()));
    GitWiring git = new GitWiring(wiring, alerts);
    HostedWiring hosted = new HostedWiring(wiring, alerts);
    Map<String, SourcePoller> pollers = new HashMap<>();
    for (DatasetConfig dataset : config.datasets()) {
      String name = dataset.name();
      ChangeLog.changeCounter(wiring.metrics(), name, Source.API);
      dataset
          .scoring()
          .schedule()
          .ifPresent(
              every -> wiring.parts().add(new RunSchedule(name, every, log, wiring.clock())));
      if (dataset.source().isPresent()) {
        SourceConfig source = dataset.source().get();
        RowSource rows =
            source.match(
                files -> files.open(dataset.reader(), wiring.folder().source(name)),
                repository -> git.open(dataset, repository),
                vendor -> hosted.open(dataset, vendor));
        SourcePoller poller = poller(wiring, dataset, source, rows, alerts.of(name, "source"));
        wiring.parts().add(poller).start();
        pollers.put(name, poller);
      }
    }
    ExampleRoutes routes =
        new ExampleRoutes(
            config.known(), name -> config.dataset(name).reader(), log, wiring.clock());
    wiring.parts().addRoutes(routes::register);
    git.start(pollers, kafka);
    SlackWiring.start(wiring, log, alerts);
    hosted.start(log, kafka);
  }

  static void listen(
      Wiring wiring,
      String group,
      Map<Topic, Class<? extends Event>> topics,
      TopicListener.Handler handler) {
    wiring
        .parts()
        .add(new TopicListener(wiring.cluster(), group, topics, handler, wiring.deadLetters()))
        .start();
  }

  /** The revisions of a dataset's rows. */
  static DatasetTopicReader<RowEvent> examples(Wiring wiring, String dataset) {
    return wiring
        .parts()
        .add(new DatasetTopicReader<>(wiring.cluster(), Topic.EXAMPLES, dataset, RowEvent.class));
  }

  private static SourcePoller poller(
      Wiring wiring, DatasetConfig dataset, SourceConfig source, RowSource rows, Alert alert) {
    String settings =
        String.join(
            "\n",
            source.address(),
            dataset.fields().columns().toString(),
            wiring.config().rule().defaultFailureMode(),
            dataset.scoring().grading().grader());
    SourcePublisher publisher =
        new SourcePublisher(
            dataset.name(), settings, wiring.cluster(), wiring.metrics(), wiring.deadLetters());

    return new SourcePoller(
        rows, publisher, source.poll(), alert, wiring.clock(), wiring.metrics());
  }
}
