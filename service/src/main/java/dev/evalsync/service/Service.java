package dev.evalsync.service;

import dev.evalsync.config.Config;
import dev.evalsync.config.IngestSecrets;
import dev.evalsync.dashboard.Dashboard;
import dev.evalsync.ingest.api.RunRequestRoute;
import dev.evalsync.ingest.hosted.RemovalsRoute;
import dev.evalsync.ingest.reply.DashboardLinks;
import dev.evalsync.ingest.source.ChangeLog;
import dev.evalsync.ingest.source.SourcePoller;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.service.erase.TopicSwap;
import dev.evalsync.service.http.AccessControl;
import dev.evalsync.service.http.WebServer;
import dev.evalsync.topics.AbandonedTransactions;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.Stage;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;

/** One process of the pipeline: some roles, on the embedded broker or on a cluster. */
public final class Service implements AutoCloseable {

  private final Config config;
  private final ServiceOptions options;
  private final Function<String, Secret> secrets;
  private final Clock clock;
  private final RunningParts parts = new RunningParts();
  private final CountDownLatch closed = new CountDownLatch(1);
  private volatile int port;
  private volatile String bootstrap = "";

  /** Starts nothing yet, so that a shutdown hook can be in place before anything needs it. */
  public Service(
      Config config, ServiceOptions options, Function<String, Secret> secrets, Clock clock) {
    this.config = config;
    this.options = options;
    this.port = options.port();
    this.secrets = secrets;
    this.clock = clock;
  }

  /** Returns once every role is ready. If it throws, nothing is left running. */
  public Service start() throws InterruptedException {
    try {
      startParts();
      waitWhile(() -> !parts.stages(stage -> !stage.ready()).isEmpty());
      return this;
    } catch (KafkaException e) {
      close();
      throw KafkaConnection.unusable(e);
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  private synchronized void startParts() {
    AccessControl access = AccessControl.of(secrets, config.userHeader(), clock);
    WebServer.checkAddress(options.host(), options.port(), access);
    if (options.roles().contains(Role.INGEST)) {
      IngestSecrets.require(config);
    }
    DataFolder folder = parts.add(DataFolder.open(options.dataDir()));
    folder.upgrade();
    parts.add(Logging.toFile(folder.log()));

    KafkaConnection kafka =
        parts.add(KafkaConnection.open(config.kafka(), options.kafka(), folder));
    Cluster cluster = kafka.cluster();
    bootstrap = cluster.bootstrap();
    String topicsId = kafka.ensureTopics(kafka.partitions());
    options.kafka().ifPresent(outside -> TopicSwap.requireNoneUnderWay(cluster));

    PrometheusMeterRegistry metrics = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    RoleContext context =
        new RoleContext(config, cluster, topicsId, folder, metrics, clock, links(), parts);
    config.known().configured().forEach(context.deadLetters()::counter);
    startRoles(context, options.roles());
    measureTheProcess(cluster, metrics);
    parts.add(new AbandonedTransactions(cluster, AbandonedTransactions.PATIENCE)).start();
    parts.addRoutes(routes -> HealthRoutes.register(routes, parts, metrics));
    port =
        parts.add(WebServer.start(options.host(), options.port(), access, parts.routes())).port();
  }

  /**
   * Sources start last and so stop first, while the other stages can still process what they sent.
   */
  private static void startRoles(RoleContext context, Set<Role> roles) {
    if (roles.contains(Role.JUDGE)) {
      JudgeRole.start(context);
    }
    if (roles.contains(Role.SYNC)) {
      SyncRole.start(context);
    }
    if (!roles.contains(Role.INGEST) && !roles.contains(Role.DASHBOARD)) {
      return;
    }
    ChangeLog log =
        context.add(new ChangeLog(context.cluster(), context.clock(), context.metrics()));
    RunStarter runs = new RunStarter(log, context.config());
    Map<String, SourcePoller> pollers = new ConcurrentHashMap<>();
    Consumer<String> reread =
        name -> Optional.ofNullable(pollers.get(name)).ifPresent(SourcePoller::wake);
    Optional<Dashboard> dashboard =
        roles.contains(Role.DASHBOARD)
            ? Optional.of(DashboardRole.start(context, log, runs, reread))
            : Optional.empty();
    if (roles.contains(Role.INGEST)) {
      IngestRole.start(context, log, pollers, dashboard);
    }
    context.addRoutes(
        routes -> RunRequestRoute.register(routes, context.config().known(), runs::start));
    context.addRoutes(new RemovalsRoute(context.config().known(), log, context.clock())::register);
    log.recover();
  }

  private DashboardLinks links() {
    Optional<URI> configured = config.root().url("public_url");
    return new DashboardLinks(() -> configured.orElseGet(this::address));
  }

  private void measureTheProcess(Cluster cluster, MeterRegistry metrics) {
    Stream.of(
            new JvmMemoryMetrics(),
            new JvmThreadMetrics(),
            parts.add(new JvmGcMetrics()),
            new ProcessorMetrics(),
            new UptimeMetrics())
        .forEach(binder -> binder.bindTo(metrics));
    parts.add(new ConsumerLag(cluster, metrics));
  }

  /** Where a browser on this machine finds it. */
  public URI address() {
    String host = options.host().equals("0.0.0.0") ? ServiceOptions.DEFAULT_HOST : options.host();
    return URI.create("http://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + port);
  }

  /** Where other processes find its broker, once it has started. */
  public String kafka() {
    return bootstrap;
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
