package dev.evalsync.service.testing;

import dev.evalsync.formats.io.TempFolder;
import dev.evalsync.service.broker.EmbeddedBroker;
import java.nio.file.Files;
import java.nio.file.Path;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.kafka.KafkaContainer;

/** The one broker of the integration tests: a container where Docker answers, else the embedded. */
public final class TestBroker {
  private static String address;

  private TestBroker() {}

  public static synchronized String address() {
    if (address == null) {
      address = dockerAnswers() ? container() : embedded();
    }
    return address;
  }

  /** Tests share the broker, and each has topics of its own. */
  public static String newPrefix() {
    return "t" + Long.toHexString(System.nanoTime()) + ".";
  }

  private static boolean dockerAnswers() {
    boolean installed =
        System.getenv("DOCKER_HOST") != null
            || Files.exists(Path.of("/var/run/docker.sock"))
            || Files.exists(Path.of(System.getProperty("user.home"), ".docker/run/docker.sock"));
    return installed && DockerClientFactory.instance().isDockerAvailable();
  }

  private static String container() {
    KafkaContainer kafka =
        new KafkaContainer("apache/kafka:4.4.0")
            .withEnv("KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS", "0");
    kafka.start();
    return kafka.getBootstrapServers();
  }

  private static String embedded() {
    TempFolder folder = TempFolder.create("evalsync-test-broker");
    EmbeddedBroker broker = EmbeddedBroker.start(folder.path());
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  broker.close();
                  folder.close();
                }));
    return broker.address();
  }
}
