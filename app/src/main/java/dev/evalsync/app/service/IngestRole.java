package dev.evalsync.app.service;

import dev.evalsync.app.config.Config;
import dev.evalsync.app.config.DatasetConfig;
import dev.evalsync.app.config.GitConfig;
import dev.evalsync.app.config.SourceConfig;
import dev.evalsync.ingest.ChangeLog;
import dev.evalsync.ingest.SourcePoller;
import dev.evalsync.ingest.SourcePublisher;
import dev.evalsync.ingest.api.ExampleRoutes;
import dev.evalsync.ingest.git.GitHooks;
import dev.evalsync.schemas.rows.Source;
import java.util.HashMap;
import java.util.Map;

/** Starts the sources, their hooks and the routes that write rows. */
final class IngestRole {
  private IngestRole() {}

  static void start(Wiring wiring, ChangeLog log) {
    Config config = wiring.config();
    Map<String, GitHooks.Hook> hooks = new HashMap<>();
    for (DatasetConfig dataset : config.datasets()) {
      ChangeLog.changeCounter(wiring.metrics(), dataset.name(), Source.API);
      dataset
          .source()
          .ifPresent(
              source -> {
                SourcePoller poller = wiring.parts().add(poller(wiring, dataset, source).start());
                if (source instanceof GitConfig git) {
                  git.hookSecret()
                      .ifPresent(
                          secret ->
                              hooks.put(dataset.name(), new GitHooks.Hook(secret, poller::wake)));
                }
              });
    }
    wiring.parts().addRoutes(new GitHooks(hooks)::register);
    wiring
        .parts()
        .addRoutes(
            new ExampleRoutes(
                    config.known(), name -> config.dataset(name).reader(), log, wiring.clock())
                ::register);
  }

  private static SourcePoller poller(Wiring wiring, DatasetConfig dataset, SourceConfig source) {
    String settings =
        String.join(
            "\n",
            source.place(),
            dataset.fields().columns().toString(),
            wiring.config().rule().defaultFailureMode());
    SourcePublisher publisher =
        new SourcePublisher(
            dataset.name(), settings, wiring.cluster(), wiring.metrics(), wiring.deadLetters());
    return new SourcePoller(
        source.open(dataset.reader(), wiring.folder().source(dataset.name())),
        publisher,
        source.poll(),
        wiring.clock(),
        wiring.metrics());
  }
}
