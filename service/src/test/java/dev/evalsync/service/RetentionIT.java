package dev.evalsync.service;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.service.testing.TestBroker;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.PartitionReader;
import dev.evalsync.topics.Topic;
import dev.evalsync.topics.TopicSetup;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RetentionIT {
  private static final String CONFIG =
      "datasets: [{name: d}]\ntarget: {type: recorded, file: ../answers.jsonl}\n";

  @Test
  void rowsResultsAndBaselineOutliveCompaction(@TempDir Path folder) {
    TestFiles.write(
        folder.resolve("answers.jsonl"),
        "{\"id\":\"a\",\"answer\":\"Paris\"}\n{\"id\":\"b\",\"answer\":\"Rome\"}\n");
    String prefix = TestBroker.newPrefix();
    JsonNode before;
    JsonNode rows;
    try (TestService service = TestService.start(folder.resolve("before"), CONFIG)) {
      service.put("d", row("a", "Paris") + row("b", "Oslo") + row("gone", "Bern"));
      service.post("/api/v1/runs/" + service.run("d").get("run").asText() + "/baseline", "");
      service.send("DELETE", Api.rowPath("d", "gone"), "");
      service.run("d");
      service.put("d", row("b", "Rome"));
      service.put("d", row("c", "Riga"));
      service.awaitRuns("d", 5);
      service.awaitRows("d", 3);
      before = service.dataset("d");
      rows = service.get("/api/v1/datasets/d/examples").json();
      copyCompacted(service.cluster(), new Cluster(TestBroker.address(), prefix, "test", Map.of()));
    }

    try (TestService rebuilt =
        TestService.start(
            folder.resolve("after"), CONFIG, Map.of(), prefix, Set.of(Role.DASHBOARD))) {
      assertThat(before.at("/score_drift/rows").asInt()).isEqualTo(1);
      assertThat(rebuilt.dataset("d")).isEqualTo(before);
      assertThat(rebuilt.get("/api/v1/datasets/d/examples").json()).isEqualTo(rows);
      assertThat(rebuilt.get(Api.rowPath("d", "b") + "/history").json().get("revisions"))
          .hasSize(1);
      assertThat(
              List.of(
                  "/",
                  "/datasets/d",
                  "/datasets/d/row?id=b",
                  "/runs/" + before.get("latest_run").asText()))
          .allSatisfy(page -> assertThat(rebuilt.get(page).status()).as(page).isEqualTo(200));
    }
  }

  private static String row(String id, String expected) {
    return "{\"id\":\"%s\",\"input\":\"q\",\"expected\":\"%s\"}\n".formatted(id, expected);
  }

  /** Leaves what Kafka leaves after 90 days: of the compacted topics, each key's last record. */
  private static void copyCompacted(Cluster from, Cluster to) {
    TopicSetup.ensure(to, topic -> 2, Optional.empty());
    try (PartitionReader reader = new PartitionReader(from);
        KafkaProducer<byte[], byte[]> producer = to.producer(Map.of())) {
      for (Topic topic : Topic.values()) {
        for (int partition = 0;
            partition < 2 && topic.settings().containsValue("compact");
            partition++) {
          Map<String, ConsumerRecord<byte[], byte[]>> last = new HashMap<>();
          reader.read(
              new TopicPartition(from.name(topic), partition),
              0,
              record -> last.put(new String(record.key(), UTF_8), record));
          last.values().stream()
              .sorted(Comparator.comparingLong(ConsumerRecord::offset))
              .forEach(
                  record ->
                      producer.send(
                          new ProducerRecord<>(
                              to.name(topic), record.partition(), record.key(), record.value())));
        }
      }
    }
  }
}
