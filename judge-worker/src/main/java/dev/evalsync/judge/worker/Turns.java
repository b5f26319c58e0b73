package dev.evalsync.judge.worker;

import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Limits the calls in flight. A call that waits to learn whether its row or the server is at fault
 * gives up its turn meanwhile, so that the rows behind it can show that the server works. Urgent
 * calls get the next turn that is free.
 */
final class Turns {
  // How many calls can stand aside at once.
  private static final int SPARE_THREADS = 128;

  private final int concurrency;
  private final Lock lock = new ReentrantLock(true);
  private final Condition forUrgent = lock.newCondition();
  private final Condition forOthers = lock.newCondition();
  private int free;
  private int urgentWaiting;

  Turns(int concurrency) {
    this.concurrency = concurrency;
    this.free = concurrency;
  }

  int threads() {
    return concurrency + SPARE_THREADS;
  }

  void take(boolean urgent, Runnable job) {
    acquire(urgent);
    try {
      job.run();
    } finally {
      release();
    }
  }

  /** Sleeps, on a thread that has a turn. */
  void standAside(long millis) throws InterruptedException {
    release();
    try {
      Thread.sleep(millis);
    } finally {
      acquire(false);
    }
  }

  private void acquire(boolean urgent) {
    lock.lock();
    try {
      urgentWaiting += urgent ? 1 : 0;
      while (free <= (urgent ? 0 : urgentWaiting)) {
        (urgent ? forUrgent : forOthers).awaitUninterruptibly();
      }
      urgentWaiting -= urgent ? 1 : 0;
      free--;
    } finally {
      lock.unlock();
    }
  }

  private void release() {
    lock.lock();
    try {
      free++;
      (free <= urgentWaiting ? forUrgent : forOthers).signal();
    } finally {
      lock.unlock();
    }
  }
}
