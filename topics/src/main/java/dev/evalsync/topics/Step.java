package dev.evalsync.topics;

import dev.evalsync.schemas.events.Event;
import java.time.Duration;
import java.time.Instant;
import java.util.function.BooleanSupplier;

/** A stateful step between topics. One instance serves one partition, on one thread. */
public interface Step {
  /** What the step reads, changes and sends here is committed together, exactly once. */
  void handle(Event event);

  /** What a step works with. */
  interface Context {
    <T> StateTable<T> table(String name, Class<T> type);

    void send(Topic topic, Event event);

    Instant now();

    /**
     * Calls {@code chunk} between events until it returns false. Each call may land in another
     * transaction, so long work does not overrun the time-out of one.
     */
    void inChunks(BooleanSupplier chunk);

    /** Calls {@code job} between events, at this interval. */
    void every(Duration interval, Runnable job);
  }
}
