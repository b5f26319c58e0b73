package dev.evalsync.topics;

/** A part of the service that runs until it is closed. */
public interface Stage extends AutoCloseable {
  /** What {@code /readyz} calls it. */
  String name();

  /** Whether it has started and caught up, and is doing its work. */
  boolean ready();

  /** Whether it has stopped for good, so that only a restart of the process helps. */
  default boolean failed() {
    return false;
  }

  @Override
  void close();
}
