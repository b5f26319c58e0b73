package dev.evalsync.worker;

import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.judge.models.CallFailedException.Blame;
import dev.evalsync.judge.scoring.OutagePolicy;
import dev.evalsync.schemas.events.StatusEvent;
import dev.evalsync.schemas.events.StatusEvent.ProblemCleared;
import dev.evalsync.schemas.events.StatusEvent.ProblemRaised;
import dev.evalsync.worker.FairCallScheduler.Pause;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Waits out a server that is down, and says why, so that an outage never counts against a row. A
 * server's failure becomes the row's only when it keeps happening while other requests are
 * answered.
 */
final class OutageWaiter {
  private static final Logger LOG = LoggerFactory.getLogger(OutageWaiter.class);
  private static final String PROBLEM_KEY = "judge";
  // A rate limit that passes sooner than this is not worth showing as a problem.
  private static final Duration BRIEF_RATE_LIMIT = Duration.ofSeconds(2);
  // A row is blamed after failing this often while other requests are answered. Once is not
  // enough, since the first failure may have been the end of an outage.
  private static final int STRIKES = 2;
  // An overloaded server turns requests away at random.
  private static final int STRIKES_WHEN_OVERLOADED = 5;

  private final FairCallScheduler scheduler;
  private final Consumer<StatusEvent> status;
  private final Clock clock;
  // How many calls of each dataset wait. A dataset that is absent may still show a problem that
  // an earlier process raised, so its first finished call clears that.
  private final Map<String, Integer> waiting = new HashMap<>();

  OutageWaiter(FairCallScheduler scheduler, Consumer<StatusEvent> status, Clock clock) {
    this.scheduler = scheduler;
    this.status = status;
    this.clock = clock;
  }

  /** The policy for one task. It stops waiting only when the task is no longer {@code wanted}. */
  OutagePolicy policyFor(String dataset, BooleanSupplier wanted) {
    return new OutagePolicy() {
      @Override
      public <T> T call(Supplier<T> call) {
        return callUntilAnswered(dataset, wanted, call);
      }
    };
  }

  private <T> T callUntilAnswered(String dataset, BooleanSupplier wanted, Supplier<T> call) {
    boolean waited = false;
    int strikes = 0;
    try {
      for (int failures = 1; wanted.getAsBoolean(); failures++) {
        try {
          return call.get();
        } catch (CallFailedException e) {
          if (e.blame() == Blame.ROW || e.blame() == Blame.BUDGET) {
            throw e;
          }
          strikes = e.serverAnswersOthers() ? strikes + 1 : 0;
          if (strikes
              >= (e.isTargetsOwn() ? 1 : e.overloaded() ? STRIKES_WHEN_OVERLOADED : STRIKES)) {
            throw e;
          }
          Duration wait = e.backOff(failures);
          boolean brief = e.blame() == Blame.BUSY && wait.compareTo(BRIEF_RATE_LIMIT) < 0;
          if (strikes == 0 && !waited && !brief) {
            begin(dataset, e.getMessage());
            waited = true;
          }
          Pause pause = e.blame() == Blame.UNCLEAR ? Pause.STAND_ASIDE : Pause.HOLD_PLACE;
          scheduler.pause(dataset, pause, wait);
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      end(dataset, waited);
    }
    throw new CancellationException("The task is left for another worker");
  }

  private synchronized void begin(String dataset, String why) {
    if (waiting.merge(dataset, 1, Integer::sum) == 1) {
      LOG.warn("Judging of {} waits. {}", dataset, why);
      status.accept(
          new ProblemRaised(
              dataset, PROBLEM_KEY, "Judging waits, and no task is lost. " + why, clock.instant()));
    }
  }

  private synchronized void end(String dataset, boolean waited) {
    boolean over =
        waited
            ? waiting.merge(dataset, -1, Integer::sum) == 0
            : waiting.putIfAbsent(dataset, 0) == null;
    if (over) {
      status.accept(new ProblemCleared(dataset, PROBLEM_KEY));
    }
  }
}
