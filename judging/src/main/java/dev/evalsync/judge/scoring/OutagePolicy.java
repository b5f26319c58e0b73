package dev.evalsync.judge.scoring;

import java.util.function.Supplier;

/**
 * What to do when a server, and not the row, is at fault. A command uses {@link StopOnOutage}, and
 * the service's worker waits.
 */
public interface OutagePolicy {
  /** Makes the call. A {@link CallFailedException} that comes out becomes an errored result. */
  <T> T call(Supplier<T> call);

  /** Is called after a run's last call, and throws if the run's last errors were an outage. */
  default void finish() {}
}
