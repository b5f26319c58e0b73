package dev.evalsync.app.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.testkit.Programs;
import dev.evalsync.testkit.TestFiles;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;

/** A Kafka broker in a process of its own, on loopback, that a test can kill. */
public final class BrokerProcess implements AutoCloseable {
  private static final String PASSWORD = "broker-secret";

  private final Path folder;
  private final int port;
  private Process process;

  private BrokerProcess(Path folder, int port) {
    this.folder = folder;
    this.port = port;
  }

  /** Starts a cluster whose client listener wants TLS and a SASL password. */
  public static List<BrokerProcess> cluster(Path folder, int size) throws Exception {
    Path keys = Files.createDirectories(folder).resolve("keys.p12");
    String keytool = Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
    assertThat(
            new ProcessBuilder(
                    keytool,
                    "-genkeypair",
                    "-keyalg",
                    "EC",
                    "-dname",
                    "CN=test",
                    "-ext",
                    "SAN=ip:127.0.0.1",
                    "-keystore",
                    keys.toString(),
                    "-storepass",
                    PASSWORD)
                .start()
                .waitFor())
        .isZero();
    List<Integer> ports = Stream.generate(Programs::freePort).distinct().limit(3L * size).toList();
    String voters =
        IntStream.range(0, size)
            .mapToObj(n -> n + "@127.0.0.1:" + ports.get(3 * n + 2))
            .collect(Collectors.joining(","));
    String clusterId = Uuid.randomUuid().toString();
    List<BrokerProcess> brokers = new ArrayList<>();
    for (int n = 0; n < size; n++) {
      BrokerProcess broker = new BrokerProcess(folder.resolve("broker-" + n), ports.get(3 * n));
      String logs = broker.folder.resolve("data").toString();
      TestFiles.write(
          broker.folder.resolve("server.properties"),
          """
          node.id=%s
          process.roles=broker,controller
          log.dirs=%s
          listeners=CLIENT://127.0.0.1:%s,PEER://127.0.0.1:%s,CONTROLLER://127.0.0.1:%s
          controller.quorum.voters=%s
          ssl.keystore.location=%s
          ssl.keystore.password=%s
          """
                  .formatted(
                      n,
                      logs,
                      broker.port,
                      ports.get(3 * n + 1),
                      ports.get(3 * n + 2),
                      voters,
                      keys,
                      PASSWORD)
              + settings(size));
      new Formatter()
          .setPrintStream(new PrintStream(OutputStream.nullOutputStream()))
          .setNodeId(n)
          .setClusterId(clusterId)
          .addDirectory(logs)
          .setMetadataLogDirectory(logs)
          .setControllerListenerName("CONTROLLER")
          .setReleaseVersion(MetadataVersion.LATEST_PRODUCTION)
          .run();
      brokers.add(broker.start());
    }
    return brokers;
  }

  private static String settings(int size) {
    return """
    controller.listener.names=CONTROLLER
    inter.broker.listener.name=PEER
    listener.security.protocol.map=CLIENT:SASL_SSL,PEER:PLAINTEXT,CONTROLLER:PLAINTEXT
    sasl.enabled.mechanisms=PLAIN
    listener.name.client.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required user_evalsync="%3$s";
    offsets.topic.replication.factor=%1$s
    transaction.state.log.replication.factor=%1$s
    transaction.state.log.min.isr=%2$s
    min.insync.replicas=%2$s
    offsets.topic.num.partitions=3
    transaction.state.log.num.partitions=3
    auto.create.topics.enable=false
    group.initial.rebalance.delay.ms=0
    log.cleaner.dedupe.buffer.size=4000000
    broker.session.timeout.ms=4000
    broker.heartbeat.interval.ms=500
    """
        .formatted(size, size / 2 + 1, PASSWORD);
  }

  /** The client properties that the cluster wants. */
  public Map<String, String> clientProperties() {
    return Map.of(
        "security.protocol",
        "SASL_SSL",
        "sasl.mechanism",
        "PLAIN",
        "ssl.truststore.location",
        folder.resolveSibling("keys.p12").toString(),
        "ssl.truststore.password",
        PASSWORD,
        "sasl.jaas.config",
        "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"evalsync\""
            + " password=\""
            + PASSWORD
            + "\";");
  }

  public BrokerProcess start() throws IOException {
    process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx512m",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                TestFiles.ROOT.resolve("app/target/evalsync.jar").toString(),
                "kafka.Kafka",
                folder.resolve("server.properties").toString())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("output.txt").toFile())
            .start();
    return this;
  }

  public String address() {
    return "127.0.0.1:" + port;
  }

  /** Stops it cleanly. */
  public void stop() {
    process.destroy();
    process.onExit().join();
  }

  /** Ends it as {@code kill -9} does. */
  public void kill() {
    process.destroyForcibly().onExit().join();
  }

  @Override
  public void close() {
    kill();
  }
}
