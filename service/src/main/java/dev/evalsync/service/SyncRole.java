package dev.evalsync.service;

import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.config.GitConfig;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.runs.Deployed;
import dev.evalsync.sync.NoteLint;
import dev.evalsync.sync.stream.DatasetPolicy;
import dev.evalsync.sync.stream.SyncStep;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.function.Supplier;

/** Starts the sync step. */
final class SyncRole {
  private SyncRole() {}

  static void start(RoleContext context) {
    Config config = context.config();
    NoteLint lint = new NoteLint(config.failureModes());
    Map<String, DatasetPolicy.Deployment> deployments = deployments(context);
    Function<String, DatasetPolicy> policies =
        name -> {
          DatasetConfig dataset = config.dataset(name);
          return new DatasetPolicy(
              config.rule(dataset),
              dataset.scoring().repetitions(),
              dataset.source().isPresent(),
              config.scoringIdentity(dataset) + " x" + dataset.scoring().repetitions(),
              dataset.scoring().grading().checks(),
              config.known().accepts(name),
              dataset.scoring().gate().maxRegressions().isPresent(),
              lint,
              Optional.ofNullable(deployments.get(name)));
        };
    config.known().configured().forEach(name -> SyncStep.declareMetrics(context.metrics(), name));
    context.startStreams(
        "sync",
        SyncStep.topology(context.cluster(), policies, context.metrics(), context.deadLetters()));
  }

  /** Only a git dataset has commits to wait for. */
  private static Map<String, DatasetPolicy.Deployment> deployments(RoleContext context) {
    ExecutorService looks =
        Executors.newCachedThreadPool(job -> new Thread(job, "evalsync-revision"));
    context.<AutoCloseable>add(looks::shutdownNow);
    Map<String, DatasetPolicy.Deployment> byDataset = new HashMap<>();
    for (DatasetConfig dataset : context.config().datasets()) {
      if (dataset.source().orElse(null) instanceof GitConfig) {
        dataset
            .scoring()
            .versioning()
            .probe()
            .map(Supplier::get)
            .ifPresent(
                probe ->
                    byDataset.put(
                        dataset.name(),
                        new DatasetPolicy.Deployment(
                            () ->
                                CompletableFuture.supplyAsync(probe::look, looks)
                                    .exceptionally(
                                        error -> Deployed.unknown(Texts.rootMessage(error))),
                            probe.timeout())));
      }
    }
    return byDataset;
  }
}
