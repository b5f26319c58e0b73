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
import dev.evalsync.topics.StepTopology;
import dev.evalsync.topics.Topic;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RetentionIT {
  private static final String CONFIG =
      "datasets: [{name: d}]\ntarget: {type: recorded, file: ../answers.jsonl}\n";

  @Test
  void rowsResultsLabelsAndBaselineOutliveCompaction(@TempDir Path folder) {
    TestFiles.write(
        folder.resolve("answers.jsonl"),
        "{\"id\":\"a\",\"answer\":\"Paris\"}\n{\"id\":\"b\",\"answer\":\"Rome\"}\n");
    String prefix = TestBroker.newPrefix();
    JsonNode before;
    JsonNode rows;
    String labels;
    try (TestService service =
        TestService.start(
            folder.resolve("before"), CONFIG, Map.of(), prefix, EnumSet.allOf(Role.class))) {
      service.put("d", row("a", "Paris") + row("b", "Oslo") + row("gone", "Bern"));
      String first = "/api/v1/runs/" + service.run("d").get("run").asText();
      service.post(first + "/baseline", "");
      service.post(first + "/labels", "{\"id\":\"b\",\"repetition\":0,\"label\":false}");
      service.send("DELETE", Api.rowPath("d", "gone"), "");
      service.run("d");
      service.put("d", row("b", "Rome"));
      service.put("d", row("c", "Riga"));
      service.awaitRuns("d", 5);
      service.awaitRows("d", 3);
      before = service.dataset("d");
      labels = service.get("/api/v1/datasets/d/labels").body();
      rows = service.get("/api/v1/datasets/d/examples").json();
    }
    Cluster cluster = new Cluster(TestBroker.address(), prefix, "test", Map.of());
    restCleanerFor(cluster, "200");
    compact(cluster);
    restCleanerFor(cluster, "15000");

    try (TestService rebuilt =
        TestService.start(
            folder.resolve("after"), CONFIG, Map.of(), prefix, EnumSet.allOf(Role.class))) {
      assertThat(before.at("/score_drift/rows").asInt()).isEqualTo(1);
      assertThat(rebuilt.dataset("d")).isEqualTo(before);
      // The label's revision of the row and its result are both gone.
      assertThat(rebuilt.get("/api/v1/datasets/d/labels").body())
          .isEqualTo(labels)
          .contains("Oslo", "Rome");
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
      assertThat(
              rebuilt
                  .post("/api/v1/runs/" + before.get("latest_run").asText() + "/baseline", "")
                  .body())
          .contains("no longer kept");
      // Only the steps' own state knows the rows of a run and the baseline.
      JsonNode run = rebuilt.run("d");
      assertThat(run.get("rows").asInt()).isEqualTo(3);
      assertThat(run.at("/baseline/rows").asInt()).isOne();
    }
  }

  private static String row(String id, String expected) {
    return "{\"id\":\"%s\",\"input\":\"q\",\"expected\":\"%s\"}\n".formatted(id, expected);
  }

  /** Sets how many milliseconds the cleaner sleeps when it has found nothing to do. */
  private static void restCleanerFor(Cluster cluster, String millis) {
    AlterConfigOp backoff =
        new AlterConfigOp(
            new ConfigEntry("log.cleaner.backoff.ms", millis), AlterConfigOp.OpType.SET);
    try (Admin admin = cluster.admin()) {
      PartitionReader.await(
          admin
              .incrementalAlterConfigs(
                  Map.of(new ConfigResource(ConfigResource.Type.BROKER, ""), List.of(backoff)))
              .all());
    }
  }

  /** Has Kafka's own cleaner do now what it would do after 90 days. */
  private static void compact(Cluster cluster) {
    List<String> topics =
        Stream.concat(
                Stream.of(Topic.values())
                    .filter(topic -> topic.settings().containsValue("compact"))
                    .map(Topic::label),
                Stream.of("sync", "tally").map(StepTopology::stateTopic))
            .map(cluster.prefix()::concat)
            .toList();
    List<AlterConfigOp> atOnce =
        Map.of(
                "min.compaction.lag.ms",
                "0",
                "min.cleanable.dirty.ratio",
                "0",
                "segment.ms",
                "1",
                "delete.retention.ms",
                "0")
            .entrySet()
            .stream()
            .map(
                setting ->
                    new AlterConfigOp(
                        new ConfigEntry(setting.getKey(), setting.getValue()),
                        AlterConfigOp.OpType.SET))
            .toList();
    try (Admin admin = cluster.admin();
        PartitionReader reader = new PartitionReader(cluster);
        KafkaProducer<byte[], byte[]> producer =
            cluster.producer(Map.of("transactional.id", cluster.prefix() + "filler"))) {
      PartitionReader.await(
          admin
              .incrementalAlterConfigs(
                  topics.stream()
                      .collect(
                          Collectors.toMap(
                              topic -> new ConfigResource(ConfigResource.Type.TOPIC, topic),
                              topic -> atOnce)))
              .all());
      List<TopicPartition> partitions =
          topics.stream()
              .map(
                  topic ->
                      new TopicPartition(topic, Topic.EXAMPLES.partition("d".getBytes(UTF_8), 2)))
              .toList();
      producer.initTransactions();
      Api.eventually(
          () -> {
            // The cleaner leaves the newest segment alone. An aborted record, which no reader sees,
            // begins another.
            producer.beginTransaction();
            partitions.forEach(
                to ->
                    producer.send(
                        new ProducerRecord<>(
                            to.topic(), to.partition(), new byte[1], new byte[1])));
            producer.flush();
            producer.abortTransaction();
            for (TopicPartition partition : partitions) {
              List<String> keys = new ArrayList<>();
              reader.read(partition, 0, record -> keys.add(new String(record.key(), UTF_8)));
              assertThat(keys).doesNotHaveDuplicates();
            }
          });
    }
  }
}
