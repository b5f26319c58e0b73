package dev.evalsync.worker;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs the worker's calls in a limited number of slots. Each dataset has its own queue, and a free
 * slot goes to the one with the fewest calls in flight, so that a slow or dead server holds up only
 * the datasets that use it. Urgent calls go before all others.
 */
final class FairCallScheduler {
  // How many calls of one dataset can stand aside at once.
  private static final int MAX_STANDING_ASIDE = 128;
  private static final Comparator<DatasetQueue> NEXT_IN_LINE =
      Comparator.comparing((DatasetQueue queue) -> !queue.hasUrgent())
          .thenComparingInt(queue -> queue.running)
          .thenComparingLong(queue -> queue.lastSlot);

  private final int concurrency;
  private final ExecutorService threads =
      Executors.newCachedThreadPool(job -> new Thread(job, "evalsync-call"));
  private final CountDownLatch stopping = new CountDownLatch(1);
  private final Map<String, DatasetQueue> queues = new LinkedHashMap<>();
  private int freeSlots;
  private long slotsGiven;

  /** What a call that waits for its server means for the rest of its dataset. */
  enum Pause {
    /** The server is down or busy, so no other row is tried in this one's place. */
    HOLD_PLACE,
    /** The row may be at fault, and the rows behind it can show that the server works. */
    STAND_ASIDE
  }

  private record Call(DatasetQueue queue, Runnable work) {}

  private final class DatasetQueue {
    private final Queue<Runnable> urgent = new ArrayDeque<>();
    private final Queue<Runnable> others = new ArrayDeque<>();
    private final Queue<Semaphore> resuming = new ArrayDeque<>();
    private int running;
    private int begun;
    private int aside;
    private long lastSlot;

    boolean canBegin() {
      return begun - aside < concurrency && begun < concurrency + MAX_STANDING_ASIDE;
    }

    boolean hasUrgent() {
      return canBegin() && !urgent.isEmpty();
    }

    boolean wantsSlot() {
      return hasUrgent() || !resuming.isEmpty() || (canBegin() && !others.isEmpty());
    }

    boolean idle() {
      return begun == 0 && urgent.isEmpty() && others.isEmpty();
    }
  }

  FairCallScheduler(int concurrency) {
    this.concurrency = concurrency;
    this.freeSlots = concurrency;
  }

  /** Queues a call, which must not throw. Follow a batch of these with {@link #dispatch}. */
  synchronized void submit(String dataset, boolean urgent, Runnable call) {
    DatasetQueue queue = queues.computeIfAbsent(dataset, unused -> new DatasetQueue());
    (urgent ? queue.urgent : queue.others).add(call);
  }

  /**
   * Lets a running call wait, and frees its slot meanwhile. The wait ends early when the worker
   * stops.
   */
  void pause(String dataset, Pause kind, Duration wait) throws InterruptedException {
    int aside = kind == Pause.STAND_ASIDE ? 1 : 0;
    DatasetQueue queue;
    synchronized (this) {
      queue = requireNonNull(queues.get(dataset));
      queue.aside += aside;
      releaseSlot(queue);
      dispatch();
    }
    try {
      stopping.await(wait.toMillis(), TimeUnit.MILLISECONDS);
    } finally {
      Semaphore slot = new Semaphore(0);
      synchronized (this) {
        queue.aside -= aside;
        queue.resuming.add(slot);
        dispatch();
      }
      slot.acquireUninterruptibly();
    }
  }

  /** Begins as many of the submitted calls as there are slots for. */
  synchronized void dispatch() {
    Stream.generate(this::nextCall)
        .takeWhile(Objects::nonNull)
        .forEach(call -> threads.execute(() -> work(call)));
  }

  /** Runs calls until none is ready, since waking another thread costs more than a quick call. */
  private void work(@Nullable Call first) {
    for (Call call = first; call != null; call = end(call.queue())) {
      call.work().run();
    }
  }

  private synchronized @Nullable Call end(DatasetQueue queue) {
    queue.begun--;
    releaseSlot(queue);
    queues.values().removeIf(DatasetQueue::idle);
    return nextCall();
  }

  private void releaseSlot(DatasetQueue queue) {
    queue.running--;
    freeSlots++;
  }

  /** Gives out slots until one goes to a call that has yet to begin. */
  private @Nullable Call nextCall() {
    while (freeSlots > 0) {
      DatasetQueue queue =
          queues.values().stream().filter(DatasetQueue::wantsSlot).min(NEXT_IN_LINE).orElse(null);
      if (queue == null) {
        break;
      }
      freeSlots--;
      queue.running++;
      queue.lastSlot = ++slotsGiven;
      if (queue.hasUrgent() || queue.resuming.isEmpty()) {
        queue.begun++;
        return new Call(queue, (queue.urgent.isEmpty() ? queue.others : queue.urgent).remove());
      }
      queue.resuming.remove().release();
    }
    return null;
  }

  /** Starts no more calls, interrupts those that outlast the grace, and says whether none did. */
  boolean stop(Duration grace) {
    synchronized (this) {
      for (DatasetQueue queue : queues.values()) {
        queue.urgent.clear();
        queue.others.clear();
      }
      threads.shutdown();
    }
    stopping.countDown();
    try {
      return threads.awaitTermination(grace.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    } finally {
      threads.shutdownNow();
    }
  }
}
