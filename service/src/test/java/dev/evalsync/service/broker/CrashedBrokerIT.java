package dev.evalsync.service.broker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.evalsync.testkit.Api;
import dev.evalsync.topics.Cluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;

class CrashedBrokerIT {
  private static final TopicPartition ROWS = new TopicPartition("rows", 0);

  @Test
  void commitThatWasDecidedBeforeTheCrashReachesItsReaders(@TempDir Path folder) throws Exception {
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("live"));
        Admin admin = cluster(broker).admin();
        KafkaProducer<byte[], byte[]> producer =
            cluster(broker).producer(Map.of(ProducerConfig.TRANSACTIONAL_ID_CONFIG, "t"))) {
      admin.createTopics(List.of(new NewTopic(ROWS.topic(), 1, (short) 1))).all().get();
      producer.initTransactions();
      producer.beginTransaction();
      producer.send(new ProducerRecord<>(ROWS.topic(), "a row".getBytes(UTF_8))).get();

      // With no room for its marker, the commit is acknowledged and stays unfinished.
      limitRecords(admin, "1");
      producer.commitTransaction();
      assertThat(admin.describeTransactions(List.of("t")).description("t").get().state())
          .isEqualTo(TransactionState.PREPARE_COMMIT);
      limitRecords(admin, "100000");
      copyAsCrashLeavesIt(folder.resolve("live"), folder.resolve("crashed"));
    }

    ListAppender<ILoggingEvent> log = new ListAppender<>();
    Logger coordinator = (Logger) LoggerFactory.getLogger("kafka.coordinator.transaction");
    log.start();
    coordinator.addAppender(log);
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("crashed"));
        KafkaConsumer<byte[], byte[]> reader = cluster(broker).reader()) {
      reader.assign(List.of(ROWS));
      await().atMost(Api.PATIENCE).until(() -> reader.poll(Duration.ofMillis(100)).count() == 1);
    } finally {
      coordinator.detachAppender(log);
    }
    // Losing the commit is a race, which only a broker that first acts as its old self can enter.
    assertThat(log.list)
        .map(ILoggingEvent::getFormattedMessage)
        .filteredOn(line -> line.contains("Elected as the txn coordinator"))
        .hasSize(1);
  }

  private static void limitRecords(Admin admin, String bytes) throws Exception {
    ConfigResource topic = new ConfigResource(ConfigResource.Type.TOPIC, ROWS.topic());
    ConfigEntry limit = new ConfigEntry("max.message.bytes", bytes);
    admin
        .incrementalAlterConfigs(
            Map.of(topic, List.of(new AlterConfigOp(limit, AlterConfigOp.OpType.SET))))
        .all()
        .get();
    await()
        .atMost(Api.PATIENCE)
        .until(
            () ->
                admin
                    .describeConfigs(List.of(topic))
                    .values()
                    .get(topic)
                    .get()
                    .get(limit.name())
                    .value()
                    .equals(bytes));
  }

  /** Every write is synced, so the logs of a broker that runs are those that a crash leaves. */
  private static void copyAsCrashLeavesIt(Path from, Path to) throws IOException {
    try (Stream<Path> files = Files.walk(from)) {
      for (Path file :
          files.filter(name -> !name.toString().matches(".*(index|\\.tmp)")).toList()) {
        Files.copy(file, to.resolve(from.relativize(file)));
      }
    }
  }

  private static Cluster cluster(EmbeddedBroker broker) {
    return new Cluster(broker.address(), "", "test", Map.of());
  }
}
