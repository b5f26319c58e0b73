package dev.evalsync.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.schemas.json.Json;
import dev.evalsync.service.broker.EmbeddedBroker;
import dev.evalsync.testkit.Api;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.Stage;
import dev.evalsync.topics.StreamsStage;
import dev.evalsync.topics.Topic;
import dev.evalsync.topics.TopicSetup;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;

/**
 * The baseline: rows through one stateful exactly-once step on the embedded broker, and no more.
 */
public final class BareStreams {
  private BareStreams() {}

  /** Takes a folder and a number of rows, and prints the seconds from first send to last read. */
  public static void main(String[] args) throws Exception {
    Path folder = Path.of(args[0]);
    int rows = Integer.parseInt(args[1]);
    List<byte[]> values =
        IntStream.range(0, rows)
            .mapToObj(n -> Json.write(SyntheticRows.row(n)).getBytes(UTF_8))
            .toList();
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("kafka"))) {
      Cluster cluster = new Cluster(broker.address(), "bare.", "1", Map.of());
      TopicSetup.ensure(cluster, topic -> 2, Optional.empty());
      String in = cluster.name(Topic.CHANGES);
      String out = cluster.name(Topic.EXAMPLES);
      try (Stage step =
              StreamsStage.start("step", topology(in, out), cluster, folder.resolve("state"));
          Producer<byte[], byte[]> producer = cluster.producer(Map.of());
          KafkaConsumer<byte[], byte[]> consumer = cluster.reader()) {
        Services.until(50, step::ready);
        consumer.assign(List.of(new TopicPartition(out, 0), new TopicPartition(out, 1)));
        System.out.println(
            Services.seconds(
                () -> {
                  IntStream.range(0, rows)
                      .forEach(
                          n ->
                              producer.send(
                                  new ProducerRecord<>(
                                      in, 0, SyntheticRows.id(n).getBytes(UTF_8), values.get(n))));
                  AtomicInteger read = new AtomicInteger();
                  Services.until(
                      1,
                      () -> read.addAndGet(consumer.poll(Duration.ofMillis(100)).count()) >= rows);
                }));
      }
    }
  }

  private static Topology topology(String in, String out) {
    ProcessorSupplier<byte[], byte[], byte[], byte[]> keep =
        () ->
            new ContextualProcessor<>() {
              @Override
              public void process(Record<byte[], byte[]> record) {
                KeyValueStore<String, byte[]> store = context().getStateStore("rows");
                String id = new String(record.key(), UTF_8);
                // As the sync step must, it reads the row and looks up what it had before.
                byte[] row =
                    Json.write(Api.json(new String(record.value(), UTF_8))).getBytes(UTF_8);
                if (!Arrays.equals(store.get(id), row)) {
                  store.put(id, row);
                  context().forward(record.withValue(row));
                }
              }
            };
    return new Topology()
        .addSource("in", new ByteArrayDeserializer(), new ByteArrayDeserializer(), in)
        .addProcessor("keep", keep, "in")
        .addStateStore(
            Stores.keyValueStoreBuilder(
                Stores.persistentKeyValueStore("rows"), Serdes.String(), Serdes.ByteArray()),
            "keep")
        .addSink("out", out, new ByteArraySerializer(), new ByteArraySerializer(), "keep");
  }
}
