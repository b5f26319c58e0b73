package dev.evalsync.app.service;

import dev.evalsync.app.broker.EmbeddedBroker;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.config.Config;
import dev.evalsync.app.config.KafkaConfig;
import dev.evalsync.app.http.Guard;
import dev.evalsync.app.http.WebServer;
import dev.evalsync.dashboard.Dashboard;
import dev.evalsync.ingest.ChangeLog;
import dev.evalsync.ingest.api.RunRequestRoute;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.topics.Cluster;
import dev.evalsync.schemas.topics.Stage;
import dev.evalsync.schemas.topics.TopicSetup;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import org.apache.kafka.common.KafkaException;

/** One process of the pipeline: some roles, on the embedded broker or on a cluster. */
public final class Service implements AutoCloseable {
  private static final int EMBEDDED_PARTITIONS = 2;
  private static final int CLUSTER_PARTITIONS = 12;

  private final Config config;
  private final ServiceOptions options;
  private final Environment environment;
  private final Parts parts = new Parts();
  private final CountDownLatch closed = new CountDownLatch(1);
  private int port;

  /** Starts nothing yet, so that a shutdown hook can be in place before anything needs it. */
  public Service(Config config, ServiceOptions options, Environment environment) {
    this.config = config;
    this.options = options;
    this.environment = environment;
  }

  /** Returns once every role is ready. If it throws, nothing is left running. */
  public Service start() throws InterruptedException {
    try {
      startParts();
      waitWhile(() -> !parts.stages(stage -> !stage.ready()).isEmpty());
      return this;
    } catch (KafkaException e) {
      close();
      throw new CannotFinishException(
          "Kafka can't be used: " + Texts.rootMessage(e) + " Check --kafka and kafka.properties.",
          e);
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  private synchronized void startParts() {
    Guard guard =
        new Guard(
            Optional.of("EVALSYNC_TOKEN")
                .filter(name -> !environment.variables().getOrDefault(name, "").isBlank())
                .map(environment::secret));
    WebServer.checkAddress(options.host(), options.port(), guard);
    DataFolder folder = parts.add(DataFolder.open(options.dataDir()));
    parts.add(Logging.toFile(folder.log()));

    KafkaConfig kafka = config.kafka();
    boolean embedded = options.kafka().isEmpty();
    String bootstrap =
        options.kafka().orElseGet(() -> parts.add(EmbeddedBroker.start(folder.broker())).address());
    Cluster cluster =
        new Cluster(
            bootstrap,
            kafka.prefix(),
            folder.instance(),
            embedded ? Map.of() : kafka.clientProperties());
    String topicsId =
        TopicSetup.ensure(
            cluster,
            kafka.partitions().orElse(embedded ? EMBEDDED_PARTITIONS : CLUSTER_PARTITIONS),
            embedded ? Optional.empty() : kafka.replication());

    PrometheusMeterRegistry metrics = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    Wiring wiring =
        new Wiring(config, cluster, topicsId, folder, metrics, environment.clock(), parts);
    config.known().configured().forEach(wiring.deadLetters()::counter);
    startRoles(wiring, options.roles());
    parts.addRoutes(routes -> HealthRoutes.register(routes, parts, metrics));
    port = parts.add(WebServer.start(options.host(), options.port(), guard, parts.routes())).port();
  }

  /** Readers start first and so stop last, after they have seen what the others sent. */
  private static void startRoles(Wiring wiring, Set<Role> roles) {
    Optional<Dashboard> dashboard =
        roles.contains(Role.DASHBOARD)
            ? Optional.of(DashboardRole.start(wiring))
            : Optional.empty();
    if (roles.contains(Role.JUDGE)) {
      JudgeRole.start(wiring);
    }
    if (roles.contains(Role.SYNC)) {
      SyncRole.start(wiring);
    }
    if (!roles.contains(Role.INGEST) && dashboard.isEmpty()) {
      return;
    }
    ChangeLog log =
        wiring.parts().add(new ChangeLog(wiring.cluster(), wiring.clock(), wiring.metrics()));
    if (roles.contains(Role.INGEST)) {
      IngestRole.start(wiring, log);
    }
    UnaryOperator<String> startRun =
        dataset -> {
          String run = log.requestRun(dataset);
          dashboard.ifPresent(
              reader ->
                  reader.expectRun(
                      dataset, run, wiring.config().dataset(dataset).scoring().repetitions()));
          return run;
        };
    wiring
        .parts()
        .addRoutes(routes -> RunRequestRoute.register(routes, wiring.config().known(), startRun));
    log.recover();
  }

  /** Where a browser on this machine finds it. */
  public synchronized URI address() {
    String host = options.host().equals("0.0.0.0") ? ServiceOptions.DEFAULT_HOST : options.host();
    return URI.create("http://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + port);
  }

  /** Returns when the service is closed. */
  public void awaitStop() throws InterruptedException {
    waitWhile(() -> true);
  }

  private void waitWhile(BooleanSupplier condition) throws InterruptedException {
    boolean running = true;
    while (running && condition.getAsBoolean()) {
      running = stillRunningAfter(Duration.ofMillis(50));
    }
  }

  /** Waits, and says whether the service is still open. A part that has failed ends it. */
  public boolean stillRunningAfter(Duration wait) throws InterruptedException {
    if (closed.await(wait.toMillis(), TimeUnit.MILLISECONDS)) {
      return false;
    }
    List<String> failed = parts.stages(Stage::failed);
    if (!failed.isEmpty()) {
      throw new CannotFinishException(
          "The "
              + failed.get(0)
              + " stopped; nothing that was acknowledged is lost. The log in "
              + options.dataDir()
              + " has the cause.");
    }
    return true;
  }

  @Override
  public synchronized void close() {
    closed.countDown();
    parts.close();
  }
}
