package dev.evalsync.judge.scoring;

import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.schemas.CannotFinishException;
import java.util.function.Supplier;

/** What to do when a server, and not the row, is at fault. */
public interface OutagePolicy {
  /** Stops at an outage or a spent budget, and counts any other failure as an error of the row. */
  OutagePolicy NONE =
      new OutagePolicy() {
        @Override
        public <T> T call(Supplier<T> call) {
          try {
            return call.get();
          } catch (CallFailedException e) {
            throw switch (e.blame()) {
              case OUTAGE, BUDGET -> new CannotFinishException(e.getMessage(), e);
              case ROW, UNCLEAR, BUSY -> e;
            };
          }
        }
      };

  /** Makes the call. A {@link CallFailedException} that comes out becomes an errored result. */
  <T> T call(Supplier<T> call);
}
