package dev.evalsync.topics;

import java.time.Duration;

/** A stage whose work is one loop on a {@link StageThread}. */
public abstract class ThreadedStage implements Stage {
  protected final StageThread thread;
  private final String name;
  private final Duration stopTimeout;

  /** {@code stopTimeout} is how long {@link #close} waits before it interrupts the loop. */
  protected ThreadedStage(String name, Duration stopTimeout) {
    this.name = name;
    this.stopTimeout = stopTimeout;
    this.thread = new StageThread(name, this::run);
  }

  /** The loop. It should return soon after {@link StageThread#stopping} turns true. */
  protected abstract void run() throws InterruptedException;

  public void start() {
    thread.start();
  }

  /** Asks for another turn of the loop at once. Calls during a turn are served by one more. */
  public void wake() {
    thread.wake();
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public boolean failed() {
    return thread.failed();
  }

  @Override
  public void close() {
    thread.stop(stopTimeout);
  }
}
