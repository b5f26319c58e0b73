package dev.evalsync.app.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.evalsync.testkit.Api;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;

/**
 * Compares what was acknowledged with what is on the topics, using none of the product's readers.
 */
final class Audit {
  private static final ObjectMapper JSON = new ObjectMapper();

  private Audit() {}

  static void check(Load load, String bootstrap, Map<String, String> properties)
      throws IOException {
    Properties settings = new Properties();
    settings.putAll(properties);
    settings.putAll(
        Map.of(
            "bootstrap.servers",
            bootstrap,
            "isolation.level",
            "read_committed",
            "auto.offset.reset",
            "earliest",
            "enable.metrics.push",
            "false"));
    try (KafkaConsumer<String, String> consumer =
        new KafkaConsumer<>(settings, new StringDeserializer(), new StringDeserializer())) {
      List<JsonNode> examples = read(consumer, "evalsync.examples");
      List<JsonNode> results = read(consumer, "evalsync.results");
      List<String> revisions =
          examples.stream()
              .map(
                  event ->
                      event.at("/example/id").asText()
                          + " "
                          + event.at("/example/metadata/expected_behavior").asText())
              .toList();
      assertThat(revisions).as("synced revisions").doesNotHaveDuplicates();
      assertThat(load.acknowledgedRevisions)
          .as("acknowledged changes")
          .isNotEmpty()
          .allMatch(Set.copyOf(revisions)::contains);
      checkRuns(load, results);
      checkPreviews(load, examples, results);
      assertThat(
              ofType(read(consumer, "evalsync.controls"), "run_stopped")
                  .map(event -> event.get("run").asText()))
          .as("cancels")
          .containsAll(load.acknowledgedCancels);
      assertThat(
              read(consumer, "evalsync.labels").stream()
                  .map(event -> event.path("comment").asText()))
          .as("labels")
          .doesNotHaveDuplicates()
          .containsAll(load.acknowledgedLabels);
      Set<String> judged =
          ofType(results, "row_scored")
              .map(event -> event.at("/row/id").asText() + "@" + event.get("revision"))
              .collect(Collectors.toSet());
      assertThat(examples)
          .as("revisions that were judged")
          .allMatch(
              event ->
                  judged.contains(event.at("/example/id").asText() + "@" + event.get("revision")));
      System.out.printf(
          "Audited %d revisions, %d rows of results, %d cancels, %d labels and %d previews.%n",
          revisions.size(),
          ofType(results, "row_scored").count(),
          load.acknowledgedCancels.size(),
          load.acknowledgedLabels.size(),
          ofType(results, "run_finished").filter(event -> isPreview(event.get("run"))).count());
    }
  }

  private static void checkRuns(Load load, List<JsonNode> events) {
    Map<String, List<JsonNode>> scored =
        ofType(events, "row_scored")
            .collect(Collectors.groupingBy(event -> event.get("run").asText()));
    List<String> started =
        ofType(events, "run_started").map(event -> event.at("/run/id").asText()).toList();
    assertThat(started)
        .doesNotHaveDuplicates()
        .containsAll(load.acknowledgedRuns)
        .containsAll(scored.keySet());
    assertThat(ofType(events, "run_finished").map(event -> event.at("/run/id").asText()))
        .containsExactlyInAnyOrderElementsOf(started);
    ofType(events, "run_started")
        .map(event -> event.get("run"))
        .forEach(
            run -> {
              List<JsonNode> rows = scored.getOrDefault(run.get("id").asText(), List.of());
              assertThat(rows.stream().map(row -> row.at("/row/id").asText()))
                  .as("rows of " + run)
                  .doesNotHaveDuplicates()
                  .hasSize(run.get("rows").asInt());
              boolean mayBeCancelled =
                  load.runsToCancel.contains(run.get("id").asText()) || isPreview(run);
              rows.forEach(row -> checkRow(row.at("/row/results"), mayBeCancelled));
            });
    ofType(events, "run_finished")
        .filter(event -> event.at("/results/errored").asInt() > 0)
        .forEach(
            event ->
                assertThat(event.at("/verdict/checks/0/name").asText()).isEqualTo("cancelled"));
  }

  private static void checkRow(JsonNode results, boolean mayBeCancelled) {
    List<String> ends =
        results
            .valueStream()
            .map(result -> result.path("cause").asText(result.get("outcome").asText()))
            .toList();
    if (!(mayBeCancelled && ends.equals(List.of("cancelled", "cancelled")))) {
      assertThat(ends).as(results.toString()).containsExactly("passed", "passed");
    }
  }

  private static void checkPreviews(Load load, List<JsonNode> examples, List<JsonNode> results) {
    assertThat(examples.toString()).doesNotContain("branch-only");
    assertThat(
            ofType(results, "row_scored")
                .filter(event -> event.at("/row/id").asText().equals("branch-only")))
        .isNotEmpty()
        .allMatch(event -> event.get("superseded").asBoolean());
    assertThat(
            ofType(results, "run_finished")
                .filter(
                    event ->
                        isPreview(event.get("run")) && event.at("/results/passed").asInt() == 2)
                .map(event -> event.at("/run/commit/id").asText()))
        .as("commits with a preview that passed")
        .doesNotHaveDuplicates()
        .containsAll(load.tips.values());
  }

  private static boolean isPreview(JsonNode run) {
    return run.get("scope").asText().equals("preview");
  }

  private static Stream<JsonNode> ofType(List<JsonNode> events, String type) {
    return events.stream().filter(event -> event.get("type").asText().equals(type));
  }

  private static List<JsonNode> read(KafkaConsumer<String, String> consumer, String topic)
      throws IOException {
    List<TopicPartition> partitions =
        consumer.partitionsFor(topic).stream()
            .map(partition -> new TopicPartition(topic, partition.partition()))
            .toList();
    consumer.assign(partitions);
    Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
    List<JsonNode> events = new ArrayList<>();
    await()
        .atMost(Api.PATIENCE)
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(1))
        .until(
            () -> {
              for (ConsumerRecord<String, String> record : consumer.poll(Duration.ofMillis(100))) {
                events.add(JSON.readTree(record.value()));
              }
              return partitions.stream()
                  .allMatch(partition -> consumer.position(partition) >= ends.get(partition));
            });
    return events;
  }
}
