package dev.evalsync.worker;

import dev.evalsync.schemas.events.Events;
import dev.evalsync.topics.Cluster;
import dev.evalsync.worker.PendingTasks.Behind;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.ObjLongConsumer;
import java.util.function.ToLongFunction;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Reads again the tasks that one dataset's lanes passed over. */
final class Backlog implements AutoCloseable {
  private final String dataset;
  private final BiConsumer<ConsumerRecord<byte[], byte[]>, Lane.Ticket> begin;
  private final Cursor inTurn;
  private final Cursor sweep;

  Backlog(
      Cluster cluster,
      String dataset,
      BiConsumer<ConsumerRecord<byte[], byte[]>, Lane.Ticket> begin) {
    this.dataset = dataset;
    this.begin = begin;
    this.inTurn = new Cursor(cluster);
    this.sweep = new Cursor(cluster);
  }

  /** Gives the lanes that have room their next tasks, and says whether it read anything. */
  boolean refill(List<Behind> lanes) {
    List<Behind> hungry = lanes.stream().filter(behind -> behind.lane().hasRoom()).toList();
    return inTurn.read(
        hungry,
        Lane::next,
        (behind, record) -> {
          Lane lane = behind.lane();
          if (isOwn(record) && !lane.wasSwept(record.offset(), () -> run(record))) {
            begin.accept(record, lane.take(record.offset(), record.serializedValueSize()));
          }
        },
        (behind, offset) -> behind.lane().readUpTo(offset, behind.head()));
  }

  /** Looks ahead for the tasks of stopped runs, which need not wait their turn to be errored. */
  boolean sweep(List<Behind> lanes, Controls controls) {
    ToLongFunction<Lane> from =
        lane -> lane.sweepFrom(controls.stoppedRuns(dataset, lane.stoppedRuns()));
    List<Behind> unswept =
        lanes.stream()
            .filter(
                behind ->
                    from.applyAsLong(behind.lane()) < behind.head()
                        && !behind.lane().stoppedRuns().isEmpty())
            .toList();
    return sweep.read(
        unswept,
        from,
        (behind, record) -> {
          Lane lane = behind.lane();
          if (isOwn(record) && lane.stoppedRuns().contains(run(record))) {
            begin.accept(record, lane.takeOutOfTurn(record.offset(), record.serializedValueSize()));
          }
        },
        (behind, offset) -> behind.lane().sweptUpTo(offset));
  }

  private boolean isOwn(ConsumerRecord<byte[], byte[]> record) {
    return Events.dataset(record.key()).equals(dataset);
  }

  private static String run(ConsumerRecord<byte[], byte[]> record) {
    return Events.peek(record.value(), "run");
  }

  @Override
  public void close() {
    inTurn.close();
    sweep.close();
  }

  /** A consumer that is opened on first use, and seeks only where it must. */
  private static final class Cursor {
    private final Cluster cluster;
    private final Map<TopicPartition, Long> positions = new HashMap<>();
    private @Nullable KafkaConsumer<byte[], byte[]> consumer;

    Cursor(Cluster cluster) {
      this.cluster = cluster;
    }

    boolean read(
        List<Behind> lanes,
        ToLongFunction<Lane> from,
        BiConsumer<Behind, ConsumerRecord<byte[], byte[]>> each,
        ObjLongConsumer<Behind> reached) {
      if (lanes.isEmpty()) {
        return false;
      }
      ConsumerRecords<byte[], byte[]> records = aim(lanes, from).poll(Duration.ZERO);
      for (Behind behind : lanes) {
        OffsetAndMetadata next = records.nextOffsets().get(behind.partition());
        if (next != null) {
          // What lies past the head is still to come to the worker's own consumer.
          records.records(behind.partition()).stream()
              .filter(record -> record.offset() < behind.head())
              .forEach(record -> each.accept(behind, record));
          positions.put(behind.partition(), next.offset());
          reached.accept(behind, Math.min(next.offset(), behind.head()));
        }
      }
      return !records.isEmpty();
    }

    private KafkaConsumer<byte[], byte[]> aim(List<Behind> lanes, ToLongFunction<Lane> from) {
      KafkaConsumer<byte[], byte[]> reader = consumer == null ? cluster.lightReader() : consumer;
      consumer = reader;
      List<TopicPartition> wanted = lanes.stream().map(Behind::partition).toList();
      if (!positions.keySet().containsAll(wanted)) {
        wanted.forEach(partition -> positions.putIfAbsent(partition, -1L));
        reader.assign(positions.keySet());
      }
      for (Behind behind : lanes) {
        long offset = from.applyAsLong(behind.lane());
        if (!Objects.equals(positions.put(behind.partition(), offset), offset)) {
          reader.seek(behind.partition(), offset);
        }
      }
      reader.pause(
          positions.keySet().stream().filter(partition -> !wanted.contains(partition)).toList());
      reader.resume(wanted);
      return reader;
    }

    void close() {
      if (consumer != null) {
        consumer.close(CloseOptions.timeout(Duration.ZERO));
      }
    }
  }
}
