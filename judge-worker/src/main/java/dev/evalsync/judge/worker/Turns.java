package dev.evalsync.judge.worker;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * Runs calls, a limited number at once. Each dataset has a line of its own, and the next turn goes
 * to the one with the fewest calls in flight, so that a slow or dead server holds up only the
 * datasets that use it. Urgent calls go before all others.
 */
final class Turns {
  // How many calls of one dataset can stand aside at once.
  private static final int MOST_ASIDE = 128;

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

  Turns(int concurrency) {
    this.concurrency = concurrency;
    this.free = concurrency;
  }

  synchronized void submit(String dataset, boolean urgent, Runnable call) {
    Line line = lines.computeIfAbsent(dataset, unused -> new Line());
    (urgent ? line.urgent : line.others).add(call);
    handOut();
  }

  /** Lets a running call wait without its turn. The wait ends early when the worker stops. */
  void pause(String dataset, Pause kind, Duration wait) throws InterruptedException {
    int aside = kind == Pause.STAND_ASIDE ? 1 : 0;
    Line line;
    synchronized (this) {
      line = requireNonNull(lines.get(dataset));
      line.aside += aside;
      giveBack(line);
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

  private void handOut() {
    while (free > 0) {
      Optional<Line> next =
          lines.values().stream()
              .filter(Line::wantsTurn)
              .min(
                  Comparator.comparing((Line line) -> !line.hasUrgent())
                      .thenComparingInt(line -> line.running)
                      .thenComparingLong(line -> line.lastTurn));
      if (next.isEmpty()) {
        return;
      }
      give(next.get());
    }
  }

  private void give(Line line) {
    free--;
    line.running++;
    line.lastTurn = ++given;
    if (!line.hasUrgent() && !line.resuming.isEmpty()) {
      line.resuming.remove().release();
      return;
    }
    Runnable call = (line.urgent.isEmpty() ? line.others : line.urgent).remove();
    line.begun++;
    threads.execute(
        () -> {
          try {
            call.run();
          } finally {
            end(line);
          }
        });
  }

  private synchronized void end(Line line) {
    line.begun--;
    giveBack(line);
    lines.values().removeIf(Line::idle);
  }

  private void giveBack(Line line) {
    line.running--;
    free++;
    handOut();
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
