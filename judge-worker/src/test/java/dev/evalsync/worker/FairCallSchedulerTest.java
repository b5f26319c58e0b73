package dev.evalsync.worker;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class FairCallSchedulerTest {
  private final FairCallScheduler scheduler = new FairCallScheduler(1);
  private final BlockingQueue<String> begun = new LinkedBlockingQueue<>();
  private final Semaphore mayEnd = new Semaphore(0);

  @AfterEach
  void stop() {
    mayEnd.release(100);
    scheduler.stop(Duration.ZERO);
  }

  @Test
  void urgentCallGoesFirstAndDatasetsThenAlternate() throws InterruptedException {
    List.of("a1", "a2", "a3", "b1", "b2").forEach(name -> submit(name, false));
    submit("a9", true);
    mayEnd.release(6);

    assertThat(next(6)).containsExactly("a1", "a9", "b1", "a2", "b2", "a3");
  }

  @Test
  void outageHoldsUpItsOwnDatasetAlone() throws InterruptedException {
    submitWaiting("a", FairCallScheduler.Pause.HOLD_PLACE);
    List.of("a2", "b1", "b2").forEach(name -> submit(name, false));
    mayEnd.release(3);

    assertThat(next(2)).containsExactly("b1", "b2");
    assertThat(scheduler.stop(Duration.ofMinutes(1))).isTrue();
    assertThat(begun).isEmpty();
  }

  @Test
  void rowThatMayBeAtFaultLetsTheNextOneTry() throws InterruptedException {
    submitWaiting("a", FairCallScheduler.Pause.STAND_ASIDE);
    submit("a2", false);

    assertThat(next(1)).containsExactly("a2");
  }

  /** The name's first letter is the dataset. */
  private void submit(String name, boolean urgent) {
    scheduler.submit(
        name.substring(0, 1),
        urgent,
        () -> {
          begun.add(name);
          mayEnd.acquireUninterruptibly();
        });
    scheduler.dispatch();
  }

  private void submitWaiting(String dataset, FairCallScheduler.Pause kind) {
    scheduler.submit(
        dataset,
        false,
        () -> {
          try {
            scheduler.pause(dataset, kind, Duration.ofDays(1));
          } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
          }
        });
    scheduler.dispatch();
  }

  private List<String> next(int count) throws InterruptedException {
    List<String> names = new ArrayList<>();
    while (names.size() < count) {
      names.add(begun.poll(1, TimeUnit.MINUTES));
    }
    return names;
  }
}
