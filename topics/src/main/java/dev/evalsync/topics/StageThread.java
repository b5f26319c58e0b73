package dev.evalsync.topics;

import dev.evalsync.schemas.Texts;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one thread of a stage. It is a daemon thread that starts once, can sleep until it is woken,
 * and stops in two steps: it is asked to, and then interrupted.
 */
public final class StageThread {
  private static final Logger LOG = LoggerFactory.getLogger(StageThread.class);

  private final Thread thread;
  private final Semaphore wakeUps = new Semaphore(0);
  private final CountDownLatch stop = new CountDownLatch(1);
  private volatile boolean failed;

  /** What the thread does. It should return soon after {@link #stopping} turns true. */
  public interface Work {
    void run() throws InterruptedException;
  }

  public StageThread(String name, Work work) {
    thread = new Thread(() -> run(name, work), "evalsync-" + name.replace(' ', '-'));
    thread.setDaemon(true);
  }

  private void run(String name, Work work) {
    try {
      work.run();
    } catch (InterruptedException | RuntimeException | Error e) {
      if (stopping()) {
        LOG.debug("The {} did not stop cleanly", name, e);
      } else {
        failed = true;
        LOG.error("The {} stops: {}", name, Texts.rootMessage(e), e);
      }
    }
  }

  public void start() {
    thread.start();
  }

  public boolean stopping() {
    return stop.getCount() == 0;
  }

  /** Whether the work ended by throwing, with no stop asked for. The cause is in the log. */
  public boolean failed() {
    return failed;
  }

  /** Ends the current {@link #rest}, or else the next one. Several calls count as one. */
  public void wake() {
    wakeUps.release();
  }

  /** Waits until the time is up, or for {@link #wake} or {@link #stop}. */
  public void rest(Duration longest) throws InterruptedException {
    if (!stopping() && wakeUps.tryAcquire(longest.toMillis(), TimeUnit.MILLISECONDS)) {
      wakeUps.drainPermits();
    }
  }

  /**
   * Debounces: waits for the whole time, and discards the wake-ups that came meanwhile. Returns
   * false, at once, on a stop.
   */
  public boolean settle(Duration time) throws InterruptedException {
    boolean stopped = stop.await(time.toMillis(), TimeUnit.MILLISECONDS);
    wakeUps.drainPermits();
    return !stopped;
  }

  /** Asks the work to end, waits for that, and interrupts it when {@code timeout} runs out. */
  public void stop(Duration timeout) {
    stop.countDown();
    wake();
    try {
      thread.join(timeout.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    thread.interrupt();
  }
}
