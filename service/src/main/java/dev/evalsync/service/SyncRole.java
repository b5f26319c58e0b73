package dev.evalsync.service;

import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.sync.stream.DatasetPolicy;
import dev.evalsync.sync.stream.SyncStep;
import java.util.function.Function;

/** Starts the sync step. */
final class SyncRole {
  private SyncRole() {}

  static void start(RoleContext context) {
    Config config = context.config();
    Function<String, DatasetPolicy> policies =
        name -> {
          DatasetConfig dataset = config.dataset(name);
          return new DatasetPolicy(
              config.rule(dataset),
              dataset.scoring().repetitions(),
              dataset.source().isPresent(),
              config.scoringIdentity(dataset),
              dataset.scoring().grading().checks(),
              config.known().accepts(name));
        };
    config.known().configured().forEach(name -> SyncStep.declareMetrics(context.metrics(), name));
    context.startStreams(
        "sync",
        SyncStep.topology(context.cluster(), policies, context.metrics(), context.deadLetters()));
  }
}
