package dev.evalsync.worker;

import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.judge.scoring.OutagePolicy;
import dev.evalsync.schemas.events.StatusEvent;
import dev.evalsync.schemas.events.StatusEvent.ProblemCleared;
import dev.evalsync.schemas.events.StatusEvent.ProblemRaised;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Waits out a server that is down, and says why, so that an outage never counts against a row. A
 * server's failure becomes the row's only when it keeps happening while other requests are
 * answered.
 */
final class OutageWaiter {
  private static final Logger LOG = LoggerFactory.getLogger(OutageWaiter.class);
  private static final String ABOUT = "judge";
  private static final long FIRST_WAIT_MILLIS = 250;
  private static final long LONGEST_WAIT_MILLIS = 10_000;
  // The first failure may be the end of an outage; the second lies between two answered requests.
  private static final int STRIKES = 2;
  // An overloaded server turns requests away at random.
  private static final int STRIKES_WHEN_OVERLOADED = 5;

  private final FairCallScheduler turns;
  private final Consumer<StatusEvent> status;
  private final Clock clock;
  // For each dataset, how many calls wait. One that is absent may have a problem from a past life.
  private final Map<String, Integer> waiting = new HashMap<>();

  OutageWaiter(FairCallScheduler turns, Consumer<StatusEvent> status, Clock clock) {
    this.turns = turns;
    this.status = status;
    this.clock = clock;
  }

  /** Patience for one task, which ends early only if the task is no longer {@code wanted}. */
  OutagePolicy patience(String dataset, BooleanSupplier wanted) {
    return new OutagePolicy() {
      @Override
      public <T> T call(Supplier<T> call) {
        return persist(dataset, wanted, call);
      }
    };
  }

  private <T> T persist(String dataset, BooleanSupplier wanted, Supplier<T> call) {
    boolean waited = false;
    int strikes = 0;
    try {
      for (long wait = FIRST_WAIT_MILLIS;
          wanted.getAsBoolean();
          wait = Math.min(2 * wait, LONGEST_WAIT_MILLIS)) {
        try {
          return call.get();
        } catch (CallFailedException e) {
          if (e.blame() == CallFailedException.Blame.ROW
              || e.blame() == CallFailedException.Blame.BUDGET) {
            throw e;
          }
          strikes = e.serverAnswersOthers() ? strikes + 1 : 0;
          if (strikes
              >= (e.causeLabel().equals("unavailable") ? STRIKES_WHEN_OVERLOADED : STRIKES)) {
            throw e;
          }
          if (strikes == 0 && !waited) {
            begin(dataset, e.getMessage());
            waited = true;
          }
          turns.pause(
              dataset,
              e.blame() == CallFailedException.Blame.UNCLEAR
                  ? FairCallScheduler.Pause.STAND_ASIDE
                  : FairCallScheduler.Pause.HOLD_PLACE,
              Duration.ofMillis(Math.max(wait, e.waitHint().toMillis())));
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      end(dataset, waited);
    }
    throw new CancellationException("The task is left for another worker");
  }

  /** The datasets whose calls wait for a server. */
  synchronized Set<String> datasets() {
    return waiting.entrySet().stream()
        .filter(calls -> calls.getValue() > 0)
        .map(Map.Entry::getKey)
        .collect(Collectors.toSet());
  }

  private synchronized void begin(String dataset, String why) {
    if (waiting.merge(dataset, 1, Integer::sum) == 1) {
      LOG.warn("Judging of {} waits. {}", dataset, why);
      status.accept(
          new ProblemRaised(
              dataset, ABOUT, "Judging waits, and no task is lost. " + why, clock.instant()));
    }
  }

  private synchronized void end(String dataset, boolean waited) {
    boolean over =
        waited
            ? waiting.merge(dataset, -1, Integer::sum) == 0
            : waiting.putIfAbsent(dataset, 0) == null;
    if (over) {
      status.accept(new ProblemCleared(dataset, ABOUT));
    }
  }
}
