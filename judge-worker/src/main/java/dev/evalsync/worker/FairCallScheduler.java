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
 * Runs calls, a limited number at once. Each dataset has a line of its own, and the next turn goes
 * to the one with the fewest calls in flight, so that a slow or dead server holds up only the
 * datasets that use it. Urgent calls go before all others.
 */
final class FairCallScheduler {
  // How many calls of one dataset can stand aside at once.
  private static final int MOST_ASIDE = 128;
  private static final Comparator<Line> FIRST =
      Comparator.comparing((Line line) -> !line.hasUrgent())
          .thenComparingInt(line -> line.running)
          .thenComparingLong(line -> line.lastTurn);

  private final int concurrency;
  private final ExecutorService threads =
      Executors.newCachedThreadPool(job -> new Thread(job, "evalsync-call"));
  private final CountDownLatch stopping = new CountDownLatch(1);
  private final Map<String, Line> lines = new LinkedHashMap<>();
  private int free;
  private long given;

  /** What a call that waits for its server means for the rest of its dataset. */
  enum Pause {
    /** The server is down or busy, so no other row is tried in this one's place. */
    HOLD_PLACE,
    /** The row may be at fault, and the rows behind it can show that the server works. */
    STAND_ASIDE
  }

  private record Call(Line line, Runnable work) {}

  private final class Line {
    private final Queue<Runnable> urgent = new ArrayDeque<>();
    private final Queue<Runnable> others = new ArrayDeque<>();
    private final Queue<Semaphore> resuming = new ArrayDeque<>();
    private int running;
    private int begun;
    private int aside;
    private long lastTurn;

    boolean canBegin() {
      return begun - aside < concurrency && begun < concurrency + MOST_ASIDE;
    }

    boolean hasUrgent() {
      return canBegin() && !urgent.isEmpty();
    }

    boolean wantsTurn() {
      return hasUrgent() || !resuming.isEmpty() || (canBegin() && !others.isEmpty());
    }

    boolean idle() {
      return begun == 0 && urgent.isEmpty() && others.isEmpty();
    }
  }

  FairCallScheduler(int concurrency) {
    this.concurrency = concurrency;
    this.free = concurrency;
  }

  /** Queues a call, which must not throw. Follow a batch of these with {@link #handOut}. */
  synchronized void submit(String dataset, boolean urgent, Runnable call) {
    Line line = lines.computeIfAbsent(dataset, unused -> new Line());
    (urgent ? line.urgent : line.others).add(call);
  }

  /** Lets a running call wait without its turn. The wait ends early when the worker stops. */
  void pause(String dataset, Pause kind, Duration wait) throws InterruptedException {
    int aside = kind == Pause.STAND_ASIDE ? 1 : 0;
    Line line;
    synchronized (this) {
      line = requireNonNull(lines.get(dataset));
      line.aside += aside;
      giveBack(line);
      handOut();
    }
    try {
      stopping.await(wait.toMillis(), TimeUnit.MILLISECONDS);
    } finally {
      Semaphore turn = new Semaphore(0);
      synchronized (this) {
        line.aside -= aside;
        line.resuming.add(turn);
        handOut();
      }
      turn.acquireUninterruptibly();
    }
  }

  /** Begins as many of the submitted calls as there are turns for. */
  synchronized void handOut() {
    Stream.generate(this::nextCall)
        .takeWhile(Objects::nonNull)
        .forEach(call -> threads.execute(() -> work(call)));
  }

  /**
   * A thread goes on to the next call itself, since waking another costs more than a quick call.
   */
  private void work(@Nullable Call first) {
    for (Call call = first; call != null; call = end(call.line())) {
      call.work().run();
    }
  }

  private synchronized @Nullable Call end(Line line) {
    line.begun--;
    giveBack(line);
    lines.values().removeIf(Line::idle);
    return nextCall();
  }

  private void giveBack(Line line) {
    line.running--;
    free++;
  }

  /** Gives out turns until one goes to a call that has yet to begin. */
  private @Nullable Call nextCall() {
    while (free > 0) {
      Line line = lines.values().stream().filter(Line::wantsTurn).min(FIRST).orElse(null);
      if (line == null) {
        break;
      }
      free--;
      line.running++;
      line.lastTurn = ++given;
      if (line.hasUrgent() || line.resuming.isEmpty()) {
        line.begun++;
        return new Call(line, (line.urgent.isEmpty() ? line.others : line.urgent).remove());
      }
      line.resuming.remove().release();
    }
    return null;
  }

  /** Begins no further call, and says whether those under way ended in time. The rest are cut. */
  boolean stop(Duration grace) {
    synchronized (this) {
      for (Line line : lines.values()) {
        line.urgent.clear();
        line.others.clear();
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
