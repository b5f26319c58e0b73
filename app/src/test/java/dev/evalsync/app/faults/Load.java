package dev.evalsync.app.faults;

import static org.awaitility.Awaitility.await;

import dev.evalsync.testkit.Api;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Writes seeded rows without pause, whatever is happening, and notes what was acknowledged. */
final class Load implements AutoCloseable {
  static final String DATASET = "load";

  private static final int MOST_REQUESTS = 5_000;
  private static final int IDS = 300;

  /** For each id, the version last acknowledged. A later one may have arrived unacknowledged. */
  final Map<String, Integer> acknowledged = new ConcurrentHashMap<>();

  final Set<String> acknowledgedRevisions = ConcurrentHashMap.newKeySet();
  final List<String> acknowledgedRuns = new CopyOnWriteArrayList<>();

  private final AtomicInteger accepted = new AtomicInteger();
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
  private final Supplier<Api> service;
  private final Random random;
  private int version;

  Load(Supplier<Api> service, long seed) {
    this.service = service;
    this.random = new Random(seed);
    timer.scheduleWithFixedDelay(this::write, 0, 100, TimeUnit.MILLISECONDS);
  }

  private void write() {
    if (++version > MOST_REQUESTS) {
      return;
    }
    List<String> ids =
        random.ints(0, IDS).distinct().limit(1 + random.nextInt(8)).mapToObj(n -> "r" + n).toList();
    String rows =
        ids.stream()
            .map(
                id ->
                    "{\"id\":\"%s\",\"input\":\"q\",\"notes\":\"version %d\"}\n"
                        .formatted(id, version))
            .collect(Collectors.joining());
    boolean run = random.nextInt(40) == 0;
    try {
      if (service.get().post("/api/v1/datasets/load/examples", rows).status() == 202) {
        ids.forEach(id -> acknowledged.put(id, version));
        ids.forEach(id -> acknowledgedRevisions.add(id + " version " + version));
        accepted.incrementAndGet();
      }
      Api.Reply started = run ? service.get().post("/api/v1/datasets/load/runs", "") : null;
      if (started != null && started.status() == 202) {
        acknowledgedRuns.add(started.json().get("run").asText());
      }
    } catch (AssertionError noReply) {
      // The process is down, so this request was not acknowledged.
    }
  }

  /** Waits until this many more requests have been accepted. */
  void awaitMore(int requests) {
    int goal = accepted.get() + requests;
    await().atMost(Api.PATIENCE).until(() -> accepted.get() >= goal);
  }

  @Override
  public void close() {
    timer.shutdown();
    await().atMost(Api.PATIENCE.multipliedBy(2)).until(timer::isTerminated);
  }
}
