package dev.evalsync.judge.models;

import io.micrometer.core.instrument.MeterRegistry;
import java.net.URI;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a process's endpoints share. It starts nothing until a server is named. */
public final class Endpoints {

  private final Map<String, Integer> names = new HashMap<>();
  private @Nullable Guards guards;

  /** Loads what a first call needs. That is slow, so a command may do it on a spare thread. */
  public static void load() {
    new Transport(
        new ServerAddress(URI.create("http://unused"), Map.of(), List.of()), Duration.ZERO);
    Guards unused = new Guards();
    unused.breaker("unused");
    unused.retry("unused", CallPolicy.DEFAULT);
  }

  /**
   * An endpoint with limits of its own.
   *
   * @param role what it serves as, which names its meters
   * @param ping a small request that tells whether the server works
   */
  public synchronized Endpoint endpoint(
      String role,
      ServerAddress address,
      Endpoint.Kind kind,
      CallPolicy policy,
      Supplier<String> ping) {
    int number = names.merge(role, 1, Integer::sum);
    return new Endpoint(
        number == 1 ? role : role + "-" + number, guards(), address, kind, policy, ping);
  }

  /**
   * Shows the retries, rate limiters and circuit breakers of all endpoints, later ones included.
   */
  public void bindTo(MeterRegistry registry) {
    guards().bindTo(registry);
  }

  private synchronized Guards guards() {
    if (guards == null) {
      guards = new Guards();
    }
    return guards;
  }
}
