package dev.evalsync.judge.scoring;

import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.schemas.CannotFinishException;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;

/**
 * The policy for one run of a command. It waits out a rate limit, and stops the run with a {@link
 * CannotFinishException} at an outage or a spent budget. A failure that every request shares is an
 * outage, whatever the server calls it; any other costs only its row.
 */
public final class StopOnOutage implements OutagePolicy {
  // So many different requests must fail in a row before the server is probed.
  private static final int FAILURES_DURING_RUN = 5;
  private static final int FAILURES_AT_END = 2;

  private final Queue<CallFailedException> unclear = new ConcurrentLinkedQueue<>();

  @Override
  public <T> T call(Supplier<T> call) {
    for (int failures = 1; ; failures++) {
      try {
        return call.get();
      } catch (CallFailedException e) {
        switch (e.blame()) {
          case BUSY -> sleep(e.backOff(failures));
          case OUTAGE, BUDGET -> throw new CannotFinishException(e.getMessage(), e);
          case ROW -> throw e;
          case UNCLEAR -> {
            // An overload comes and goes, so the endpoint's circuit breaker asks for more proof.
            if (!e.overloaded() && !e.probeProvesNothing()) {
              stopIfShared(e, FAILURES_DURING_RUN);
            }
            unclear.add(e);
            throw e;
          }
        }
      }
    }
  }

  @Override
  public void finish() {
    unclear.forEach(failure -> stopIfShared(failure, FAILURES_AT_END));
  }

  private static void stopIfShared(CallFailedException failure, int enough) {
    if (failure.serverFailedInARow(enough) && !failure.serverAnswersOthers()) {
      String shared = "Every request to this server fails, so the rows are not at fault. ";
      throw new CannotFinishException(shared + failure.getMessage(), failure);
    }
  }

  private static void sleep(Duration time) {
    try {
      Thread.sleep(time.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("Interrupted");
    }
  }
}
