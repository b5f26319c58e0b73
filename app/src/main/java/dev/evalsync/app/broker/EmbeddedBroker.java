package dev.evalsync.app.broker;

import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Texts;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.common.utils.internals.Exit;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;

/**
 * A real single-node Kafka in this process, on loopback, that syncs every write to disk. This is
 * the only class that touches the broker's internals.
 */
public final class EmbeddedBroker implements AutoCloseable {
  private static final String HOST = "127.0.0.1";
  private static final String CONTROLLER = "CONTROLLER";

  private final KafkaRaftServer server;
  private final int port;

  private EmbeddedBroker(KafkaRaftServer server, int port) {
    this.server = server;
    this.port = port;
  }

  /** Starts on a free port, with the data that {@code folder} holds, if any. */
  public static EmbeddedBroker start(Path folder) {
    try {
      int[] ports = freePorts();
      return start(folder, ports[0], ports[1]);
    } catch (IOException e) {
      throw new CannotFinishException("No port is free for the embedded broker.", e);
    }
  }

  /** Starts on this port; the controller gets a free one. */
  public static EmbeddedBroker start(Path folder, int port) throws IOException {
    return start(folder, port, freePorts()[0]);
  }

  private static EmbeddedBroker start(Path folder, int port, int controllerPort) {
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
      if (!Files.exists(folder.resolve("meta.properties"))) {
        format(path);
      }
      KafkaRaftServer server =
          new KafkaRaftServer(
              new KafkaConfig(settings(path, port, controllerPort), false), Time.SYSTEM);
      server.startup();
      return new EmbeddedBroker(server, port);
    } catch (Exception e) {
      throw new CannotFinishException(
          "The embedded broker did not start in " + folder + ": " + Texts.rootMessage(e), e);
    }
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
    // With no replica to fall back on, only a sync makes an acknowledgement true.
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
    // A service that is off for a while must not come back to judge everything again.
    settings.put("offsets.retention.minutes", Long.toString(Duration.ofDays(3_650).toMinutes()));
    settings.put("log.cleaner.dedupe.buffer.size", Integer.toString(16 << 20));
    // After a crash, the broker waits for its own old registration to lapse.
    settings.put("broker.session.timeout.ms", "3000");
    settings.put("broker.heartbeat.interval.ms", "200");
    return settings;
  }

  private static int[] freePorts() throws IOException {
    InetAddress host = InetAddress.getLoopbackAddress();
    try (ServerSocket one = new ServerSocket(0, 1, host);
        ServerSocket two = new ServerSocket(0, 1, host)) {
      return new int[] {one.getLocalPort(), two.getLocalPort()};
    }
  }

  /** The bootstrap address. */
  public String address() {
    return HOST + ":" + port;
  }

  @Override
  public void close() {
    server.shutdown();
    server.awaitShutdown();
  }
}
