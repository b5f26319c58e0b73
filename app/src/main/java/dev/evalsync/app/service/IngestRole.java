package dev.evalsync.app.service;

import dev.evalsync.app.config.Config;
import dev.evalsync.app.config.DatasetConfig;
import dev.evalsync.app.config.HostedConfig;
import dev.evalsync.app.config.SourceConfig;
import dev.evalsync.ingest.ChangeLog;
import dev.evalsync.ingest.RowSource;
import dev.evalsync.ingest.Schedule;
import dev.evalsync.ingest.SourcePoller;
import dev.evalsync.ingest.SourcePublisher;
import dev.evalsync.ingest.api.ExampleRoutes;
import dev.evalsync.schemas.rows.Source;
import java.util.HashMap;
import java.util.Map;

/**
 * Starts the sources, the schedules, the routes that write rows, and each outside system's part.
 */
final class IngestRole {
  private IngestRole() {}

  static void start(Wiring wiring, ChangeLog log) {
    Config config = wiring.config();
    HostedWiring hosted = new HostedWiring(wiring);
    Map<String, SourcePoller> pollers = new HashMap<>();
    for (DatasetConfig dataset : config.datasets()) {
      String name = dataset.name();
      ChangeLog.changeCounter(wiring.metrics(), name, Source.API);
      dataset
          .scoring()
          .schedule()
          .ifPresent(every -> wiring.parts().add(new Schedule(name, every, log, wiring.clock())));
      dataset
          .source()
          .ifPresent(
              source ->
                  pollers.put(
                      name, wiring.parts().add(poller(wiring, hosted, dataset, source).start())));
    }
    ExampleRoutes routes =
        new ExampleRoutes(
            config.known(), name -> config.dataset(name).reader(), log, wiring.clock());
    wiring.parts().addRoutes(routes::register);
    GitWiring.start(wiring, pollers);
    SlackWiring.start(wiring, log);
    hosted.start(log);
  }

  private static SourcePoller poller(
      Wiring wiring, HostedWiring hosted, DatasetConfig dataset, SourceConfig source) {
    String settings =
        String.join(
            "\n",
            source.place(),
            dataset.fields().columns().toString(),
            wiring.config().rule().defaultFailureMode(),
            dataset.scoring().grading().grader());
    SourcePublisher publisher =
        new SourcePublisher(
            dataset.name(), settings, wiring.cluster(), wiring.metrics(), wiring.deadLetters());
    RowSource rows =
        source instanceof HostedConfig vendor
            ? hosted.open(dataset, vendor)
            : source.open(dataset.reader(), wiring.folder().source(dataset.name()));
    return new SourcePoller(rows, publisher, source.poll(), wiring.clock(), wiring.metrics());
  }
}
