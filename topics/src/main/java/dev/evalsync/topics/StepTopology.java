package dev.evalsync.topics;

import static java.util.Objects.requireNonNull;

import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.UnreadableEventException;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.StreamPartitioner;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/** Builds the Streams topology around a {@link Step}. */
public final class StepTopology {
  /** The settings of the topic that holds a step's state. */
  public static final Map<String, String> STATE_SETTINGS = Topic.SOURCES.settings();

  private static final String STEP = "step";
  private static final String STORE = "state";

  private StepTopology() {}

  /** What Streams calls the topic that holds this step's state, after the prefix. */
  public static String stateTopic(String step) {
    return step + "-" + STORE + "-changelog";
  }

  /**
   * Connects a step to its topics.
   *
   * @param inputs the topics it reads, each with the kind of event that belongs there
   */
  public static Topology of(
      Cluster cluster,
      Map<Topic, Class<? extends Event>> inputs,
      Set<Topic> outputs,
      Function<Step.Context, Step> steps,
      DeadLetters deadLetters) {
    Map<String, Class<? extends Event>> kinds = new TreeMap<>();
    inputs.forEach((topic, kind) -> kinds.put(cluster.name(topic), kind));
    ProcessorSupplier<byte[], byte[], byte[], byte[]> processors =
        () -> new StepProcessor(kinds, steps, deadLetters);
    Topology topology =
        new Topology()
            .addSource(
                "in",
                new ByteArrayDeserializer(),
                new ByteArrayDeserializer(),
                kinds.keySet().toArray(String[]::new))
            .addProcessor(STEP, processors, "in")
            .addStateStore(
                Stores.keyValueStoreBuilder(
                        Stores.persistentKeyValueStore(STORE), Serdes.Bytes(), Serdes.ByteArray())
                    .withCachingEnabled()
                    .withLoggingEnabled(STATE_SETTINGS),
                STEP);
    Set<Topic> sinks = EnumSet.of(Topic.DEAD_LETTERS);
    sinks.addAll(outputs);
    for (Topic topic : sinks) {

      topology.addSink(
          topic.label(),
          cluster.name(topic),
          new ByteArraySerializer(),
          new ByteArraySerializer(),
          new ByTopic(topic),
          STEP);
    }
    return topology;
  }

  private record ByTopic(Topic topic) implements StreamPartitioner<byte[], byte[]> {
    @Override
    @SuppressWarnings("removal") // Marked for removal, yet still the interface's abstract method.
    public Optional<Set<Integer>> partitions(String name, byte[] key, byte[] value, int count) {
      return Optional.of(Set.of(topic.partition(key, count)));
    }
  }

  private static final class StepProcessor implements Processor<byte[], byte[], byte[], byte[]> {
    private final Map<String, Class<? extends Event>> kinds;
    private final Function<Step.Context, Step> steps;
    private final DeadLetters deadLetters;
    private @Nullable StreamsContext context;
    private @Nullable Step step;

    StepProcessor(
        Map<String, Class<? extends Event>> kinds,
        Function<Step.Context, Step> steps,
        DeadLetters deadLetters) {
      this.kinds = kinds;
      this.steps = steps;
      this.deadLetters = deadLetters;
    }

    @Override
    public void init(ProcessorContext<byte[], byte[]> streams) {
      context = new StreamsContext(streams, new CommitWhenIdle(streams));
      step = steps.apply(context);
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
      StreamsContext out = requireNonNull(context);
      out.commits().worked();
      RecordMetadata at = out.streams().recordMetadata().orElseThrow();
      try {
        requireNonNull(step)
            .handle(Events.read(record.value(), requireNonNull(kinds.get(at.topic()))));
      } catch (KafkaException e) {
        // The record is not at fault, so Streams must retry it and not set it aside.
        throw e;
      } catch (UnreadableEventException | RuntimeException e) {
        out.send(
            Topic.DEAD_LETTERS,
            deadLetters.of(
                new ConsumerRecord<>(
                    at.topic(), at.partition(), at.offset(), record.key(), record.value()),
                e));
      }
    }
  }

  private record StreamsContext(ProcessorContext<byte[], byte[]> streams, CommitWhenIdle commits)
      implements Step.Context {
    @Override
    public <T> StateTable<T> table(String name, Class<T> type) {
      KeyValueStore<Bytes, byte[]> store = streams.getStateStore(STORE);
      return new StateTable<>(store, name, type);
    }

    @Override
    public void send(Topic topic, Event event) {
      streams.forward(
          new Record<>(Events.key(event), Events.value(event), streams.currentSystemTimeMs()),
          topic.label());
    }

    @Override
    public Instant now() {
      return Instant.ofEpochMilli(streams.currentSystemTimeMs());
    }

    @Override
    public void inChunks(BooleanSupplier chunk) {
      AtomicReference<Cancellable> schedule = new AtomicReference<>();
      schedule.set(
          streams.schedule(
              Duration.ofMillis(1),
              PunctuationType.WALL_CLOCK_TIME,
              now -> {
                commits.worked();
                if (!chunk.getAsBoolean()) {
                  requireNonNull(schedule.get()).cancel();
                }
              }));
    }

    @Override
    public void every(Duration interval, Runnable job) {
      streams.schedule(interval, PunctuationType.WALL_CLOCK_TIME, now -> job.run());
    }
  }
}
