package dev.evalsync.bench;

import dev.evalsync.testkit.LocalServer;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** A model server that is both target and judge, for evalsync and for promptfoo. */
final class Models {
  private Models() {}

  static LocalServer after(int millis) {
    return new LocalServer(
        request -> {
          LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(millis));
          // An answer that differs for each question keeps any cache of verdicts out of the
          // figures.
          return LocalServer.completion(
              "{\"reason\":\"Fine, " + request.body().hashCode() + "\",\"score\":1,\"pass\":true}");
        });
  }
}
