package dev.evalsync.app.faults;

import static org.awaitility.Awaitility.await;

import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.GitRepo;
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

/**
 * Writes seeded rows, cancels runs, labels results and pushes branches without pause, whatever is
 * happening, and notes what was acknowledged.
 */
final class Load implements AutoCloseable {
  static final String DATASET = "load";

  private static final int MOST_REQUESTS = 50_000;
  private static final int IDS = 300;

  /** For each id, the version last acknowledged. A later one may have arrived unacknowledged. */
  final Map<String, Integer> acknowledged = new ConcurrentHashMap<>();

  final Set<String> acknowledgedRevisions = ConcurrentHashMap.newKeySet();
  final List<String> acknowledgedRuns = new CopyOnWriteArrayList<>();

  final Set<String> runsToCancel = ConcurrentHashMap.newKeySet();
  final Set<String> acknowledgedCancels = ConcurrentHashMap.newKeySet();
  final Set<String> acknowledgedLabels = ConcurrentHashMap.newKeySet();

  /** Each branch's last commit. */
  final Map<String, String> tips = new ConcurrentHashMap<>();

  private final Supplier<Api> dashboard;
  private final GitRepo repository;
  private final AtomicInteger accepted = new AtomicInteger();
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
  private final Supplier<Api> service;
  private final Random random;
  private int version;

  Load(Supplier<Api> service, Supplier<Api> dashboard, GitRepo repository, long seed) {
    this.service = service;
    this.dashboard = dashboard;
    this.repository = repository;
    this.random = new Random(seed);
    timer.scheduleWithFixedDelay(
        this::write, 0, Long.getLong("faults.pause", 100), TimeUnit.MILLISECONDS);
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
      if (version % 25 == 3) {
        pushBranch();
      } else if (version % 25 == 6) {
        startAndCancel();
      } else if (version % 5 == 0) {
        label();
      }
    } catch (AssertionError noReply) {
      // The process is down, so this request was not acknowledged.
    }
  }

  private void pushBranch() {
    String branch = "b" + version % 3;
    repository.write(
        "rows.jsonl",
        "{\"id\":\"branch-only\",\"input\":\"q\",\"notes\":\"version %d\"}\n".formatted(version));
    tips.put(branch, repository.pushTo(branch));
  }

  private void startAndCancel() {
    Api.Reply started = dashboard.get().post("/api/v1/datasets/load/runs", "");
    if (started.status() == 202) {
      String run = started.json().get("run").asText();
      acknowledgedRuns.add(run);
      runsToCancel.add(run);
      if (dashboard.get().post("/api/v1/runs/" + run + "/cancel", "").status() == 202) {
        acknowledgedCancels.add(run);
      }
    }
  }

  private void label() {
    String run =
        dashboard
            .get()
            .get("/api/v1/datasets/branches/runs?limit=1000")
            .json()
            .path("runs")
            .valueStream()
            .filter(one -> one.path("scope").asText().equals("full"))
            .map(one -> one.path("run").asText())
            .findAny()
            .orElse("none");
    String comment = "label " + version;
    String label =
        "{\"id\":\"r0\",\"repetition\":0,\"label\":true,\"comment\":\"%s\"}".formatted(comment);
    if (dashboard.get().post("/api/v1/runs/" + run + "/labels", label).status() == 202) {
      acknowledgedLabels.add(comment);
    }
  }

  /** Waits until something of each kind has been acknowledged. */
  void awaitEachKind() {
    await()
        .atMost(Api.PATIENCE)
        .until(
            () ->
                !acknowledgedCancels.isEmpty() && !acknowledgedLabels.isEmpty() && !tips.isEmpty());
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
