package dev.evalsync.judge.worker;

import java.util.concurrent.Semaphore;

/**
 * Limits the calls in flight. A call that waits to learn whether its row or the server is at fault
 * gives up its turn meanwhile, so that the rows behind it can show that the server works.
 */
final class Turns {
  // How many calls can stand aside at once.
  private static final int SPARE_THREADS = 128;

  private final int concurrency;
  private final Semaphore free;

  Turns(int concurrency) {
    this.concurrency = concurrency;
    this.free = new Semaphore(concurrency, true);
  }

  int threads() {
    return concurrency + SPARE_THREADS;
  }

  void take(Runnable job) {
    free.acquireUninterruptibly();
    try {
      job.run();
    } finally {
      free.release();
    }
  }

  /** Sleeps, on a thread that has a turn. */
  void standAside(long millis) throws InterruptedException {
    free.release();
    try {
      Thread.sleep(millis);
    } finally {
      free.acquireUninterruptibly();
    }
  }
}
