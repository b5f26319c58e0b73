package dev.evalsync.topics;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(20)
class StageThreadTest {
  private static final Duration LONG = Duration.ofMinutes(10);

  private StageThread thread;

  @Test
  void aWakeUpOrAStopEndsARest() throws Exception {
    Semaphore turns = new Semaphore(0);
    thread =
        new StageThread(
            "test",
            () -> {
              while (!thread.stopping()) {
                turns.release();
                thread.rest(LONG);
              }
            });
    thread.start();
    turns.acquire();
    thread.wake();
    turns.acquire();
    thread.stop(LONG);

    assertThat(turns.availablePermits()).isZero();
    assertThat(thread.failed()).isFalse();
  }

  @Test
  void workThatIgnoresTheStopIsInterruptedAndHasNotFailed() throws Exception {
    CountDownLatch ended = new CountDownLatch(1);
    thread =
        new StageThread(
            "test",
            () -> {
              try {
                new CountDownLatch(1).await();
              } finally {
                ended.countDown();
              }
            });
    thread.start();
    thread.stop(Duration.ofMillis(1));
    ended.await();
    thread.stop(LONG);

    assertThat(thread.failed()).isFalse();
  }

  @Test
  void workThatThrowsHasFailed() throws Exception {
    CompletableFuture<Thread> running = new CompletableFuture<>();
    thread =
        new StageThread(
            "test",
            () -> {
              running.complete(Thread.currentThread());
              throw new IllegalStateException("broken");
            });
    thread.start();

    running.get().join();

    assertThat(thread.failed()).isTrue();
  }
}
