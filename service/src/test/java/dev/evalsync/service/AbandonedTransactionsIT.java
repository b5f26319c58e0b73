package dev.evalsync.service;

import static dev.evalsync.topics.PartitionReader.await;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.topics.AbandonedTransactions;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.Topic;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AbandonedTransactionsIT {
  @Test
  void whatAKilledProcessLeftOpenIsAbortedButNotWhatALivingStepHasOpen(@TempDir Path folder) {
    try (TestService service = TestService.start(folder, "datasets: [{name: d}]");
        Admin admin = service.cluster().admin();
        AbandonedTransactions watch =
            new AbandonedTransactions(service.cluster(), Duration.ofMillis(300))) {
      Cluster cluster = service.cluster();
      service.put("d", TestFiles.notedRows(1));
      service.awaitRuns("d", 1);
      String ofLivingTally =
          await(admin.listTransactions().all()).stream()
                  .map(TransactionListing::transactionalId)
                  .filter(id -> id.startsWith(cluster.prefix() + "tally-"))
                  .findAny()
                  .orElseThrow()
              + "9";
      try (Producer<byte[], byte[]> busy = leaveOpen(cluster, ofLivingTally, Topic.THREADS);
          Producer<byte[], byte[]> ingest =
              leaveOpen(
                  cluster, cluster.prefix() + "requests-" + UUID.randomUUID(), Topic.CHANGES);
          Producer<byte[], byte[]> sync =
              leaveOpen(
                  cluster, cluster.prefix() + "sync-" + UUID.randomUUID() + "-1", Topic.EXAMPLES)) {
        service.put("d", TestFiles.notedRows(2));

        watch.start();

        service.awaitRows("d", 2);
        assertThatThrownBy(ingest::commitTransaction).isInstanceOf(KafkaException.class);
        assertThatThrownBy(sync::commitTransaction).isInstanceOf(KafkaException.class);
        busy.commitTransaction();
      }
    }
  }

  private static Producer<byte[], byte[]> leaveOpen(Cluster cluster, String id, Topic topic) {
    Producer<byte[], byte[]> producer =
        cluster.producer(
            Map.of(
                ProducerConfig.TRANSACTIONAL_ID_CONFIG,
                id,
                ProducerConfig.TRANSACTION_TIMEOUT_CONFIG,
                600_000));
    producer.initTransactions();
    producer.beginTransaction();
    byte[] key = "d/open".getBytes(StandardCharsets.UTF_8);
    producer.send(new ProducerRecord<>(cluster.name(topic), topic.partition(key, 2), key, key));
    producer.flush();
    return producer;
  }
}
