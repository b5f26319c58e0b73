package dev.evalsync.service.broker;

import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.topics.Cluster;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadLocalRandom;
import javax.management.JMException;
import javax.management.ObjectName;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTransactionsOptions;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.common.utils.internals.Exit;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A real single-node Kafka in this process, on loopback, that syncs every write to disk. This is
 * the only class that touches the broker's internals.
 */
public final class EmbeddedBroker implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(EmbeddedBroker.class);
  private static final String HOST = "127.0.0.1";
  private static final String CONTROLLER = "CONTROLLER";

  private static final String PORT_FILE = "evalsync.port";
  private static final String FORMATTED = "meta.properties";

  private final KafkaRaftServer server;
  private final int port;

  private EmbeddedBroker(KafkaRaftServer server, int port) {
    this.server = server;
    this.port = port;
  }

  /**
   * Starts with the data that {@code folder} holds, if any. It takes its former port if that is
   * free, so that other programs that read the topics find it again.
   */
  public static EmbeddedBroker start(Path folder) {
    Path portFile = folder.resolve(PORT_FILE);
    try {
      String before = Files.exists(portFile) ? Files.readString(portFile).strip() : "";
      if (before.matches("\\d{4,5}") && isFree(Integer.parseInt(before))) {
        return start(folder, Integer.parseInt(before));
      }
      int port = freePort(0);

      EmbeddedBroker broker = start(folder, port);
      Files.writeString(portFile, port + "\n");
      return broker;
    } catch (IOException e) {
      throw new CannotFinishException("The embedded broker can't use " + folder + ": " + e, e);
    }
  }

  /** Lets a broker that will take another's place have its port. */
  public static void keepPort(Path from, Path to) throws IOException {
    if (Files.exists(from.resolve(PORT_FILE))) {
      Files.copy(from.resolve(PORT_FILE), Files.createDirectories(to).resolve(PORT_FILE));
    }
  }

  private static EmbeddedBroker start(Path folder, int port) {
    // A fatal fault would otherwise end the process without a word, since Kafka's log is not shown.
    Exit.Procedure explain =
        (code, message) -> {
          System.err.println(
              "The embedded broker stopped"
                  + (message == null ? "." : ": " + message)
                  + " Check that "
                  + folder
                  + " is writable and has space; the log is beside it.");
          Runtime.getRuntime().halt(3);
        };
    Exit.setExitProcedure(explain);
    Exit.setHaltProcedure(explain);
    try {
      String path = folder.toAbsolutePath().toString();
      if (!Files.exists(folder.resolve(FORMATTED))) {
        format(path);
      } else if (!Files.exists(folder.resolve(".kafka_cleanshutdown"))) {
        fenceCrashedBroker(path);
      }
      KafkaRaftServer server =
          new KafkaRaftServer(
              new KafkaConfig(settings(path, port, freePort(port)), false), Time.SYSTEM);
      server.startup();
      return new EmbeddedBroker(server, port);
    } catch (Exception e) {
      throw new CannotFinishException(
          "The embedded broker did not start in " + folder + ": " + Texts.rootMessage(e), e);
    }
  }

  /**
   * Runs the controller alone until it has noticed that the broker is gone. Otherwise the new
   * broker acts as its old self, is fenced in the middle of finishing a transaction, and takes the
   * leaderless partitions for deleted ones. That transaction then stays open for ever, and blocks
   * every reader.
   */
  private static void fenceCrashedBroker(String folder) throws Exception {
    int port = freePort(0);
    Map<String, Object> settings = settings(folder, 0, port);
    settings.put("process.roles", "controller");
    settings.put("listeners", CONTROLLER + "://" + HOST + ":" + port);
    settings.put("broker.session.timeout.ms", "100");
    settings.put("broker.heartbeat.interval.ms", "20");
    KafkaRaftServer controller = new KafkaRaftServer(new KafkaConfig(settings, false), Time.SYSTEM);
    controller.startup();
    try {
      // A broker that crashed before it ever registered is never fenced.
      awaitUpTo(Duration.ofSeconds(10), EmbeddedBroker::brokerIsFenced);
    } finally {
      controller.shutdown();
      controller.awaitShutdown();
    }
  }

  /** Reads a JMX gauge, since the controller has no request that says this. */
  private static boolean brokerIsFenced() throws JMException {
    ObjectName gauge =
        new ObjectName("kafka.controller:type=KafkaController,name=FencedBrokerCount");
    return ManagementFactory.getPlatformMBeanServer().getAttribute(gauge, "Value").equals(1);
  }

  private static void format(String folder) throws Exception {
    new Formatter()
        .setPrintStream(new PrintStream(OutputStream.nullOutputStream()))
        .setNodeId(1)
        .setClusterId(Uuid.randomUuid().toString())
        .addDirectory(folder)
        .setMetadataLogDirectory(folder)
        .setControllerListenerName(CONTROLLER)
        .setReleaseVersion(MetadataVersion.LATEST_PRODUCTION)
        .run();
  }

  private static Map<String, Object> settings(String folder, int port, int controllerPort) {
    Map<String, Object> settings = new HashMap<>();
    settings.put("node.id", "1");
    settings.put("process.roles", "broker,controller");
    settings.put("log.dirs", folder);
    settings.put(
        "listeners",
        "PLAINTEXT://%s:%s,%s://%s:%s".formatted(HOST, port, CONTROLLER, HOST, controllerPort));
    settings.put("controller.listener.names", CONTROLLER);
    settings.put("controller.quorum.voters", "1@" + HOST + ":" + controllerPort);
    settings.put("auto.create.topics.enable", "false");
    // There is no replica, so a write must be on disk before it is acknowledged.
    settings.put("log.flush.interval.messages", "1");
    for (String single :
        List.of(
            "offsets.topic.replication.factor",
            "offsets.topic.num.partitions",
            "transaction.state.log.replication.factor",
            "transaction.state.log.min.isr",
            "transaction.state.log.num.partitions",
            "share.coordinator.state.topic.replication.factor",
            "share.coordinator.state.topic.min.isr",
            "num.network.threads",
            "group.coordinator.threads")) {
      settings.put(single, "1");
    }
    settings.put("group.initial.rebalance.delay.ms", "0");
    // If offsets expired while the service was off, it would judge every task again.
    settings.put("offsets.retention.minutes", Long.toString(Duration.ofDays(3_650).toMinutes()));
    settings.put("log.cleaner.dedupe.buffer.size", Integer.toString(16 << 20));
    // Being fenced after a pause of the process would risk an unfinished commit, as a crash does.
    settings.put("broker.session.timeout.ms", "30000");
    settings.put("broker.heartbeat.interval.ms", "200");
    return settings;
  }

  /**
   * Picks a port below the ephemeral range, so that it is likely to be free at the next start too.
   */
  private static int freePort(int except) {
    return ThreadLocalRandom.current()
        .ints(1_000, 20_000, 32_000)
        .filter(port -> port != except && isFree(port))
        .findFirst()
        .orElseThrow(() -> new CannotFinishException("No port is free for the embedded broker."));
  }

  private static boolean isFree(int port) {
    try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return probe.isBound();
    } catch (IOException taken) {
      return false;
    }
  }

  /** The bootstrap address. */
  public String address() {
    return HOST + ":" + port;
  }

  /**
   * Waits briefly for commits and aborts under way, since a shutdown fences the broker and could
   * leave them open.
   */
  private void awaitCommits() {
    ListTransactionsOptions unfinished =
        new ListTransactionsOptions()
            .filterStates(List.of(TransactionState.PREPARE_COMMIT, TransactionState.PREPARE_ABORT))
            .timeoutMs(2_000);
    try (Admin admin = new Cluster(address(), "", "", Map.of()).admin()) {
      awaitUpTo(
          Duration.ofSeconds(2), () -> admin.listTransactions(unfinished).all().get().isEmpty());
    } catch (Exception e) {
      LOG.debug("The broker stops without knowing of its commits", e);
    }
  }

  private static void awaitUpTo(Duration longest, Callable<Boolean> condition) throws Exception {
    long deadline = System.nanoTime() + longest.toNanos();
    while (!condition.call() && System.nanoTime() - deadline < 0) {
      Thread.sleep(10);
    }
  }

  @Override
  public void close() {
    awaitCommits();
    server.shutdown();
    server.awaitShutdown();
  }
}
