package dev.evalsync.worker;

import dev.evalsync.judge.graders.Spending;
import dev.evalsync.schemas.events.Control;
import dev.evalsync.schemas.events.Control.Spent;
import dev.evalsync.schemas.events.Task;
import dev.evalsync.schemas.runs.Stop;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** What the controls topic has said so far. Any thread may use it. */
final class Controls {
  // These bound the memory. A task that waits behind more deletions than this is scored in vain.
  private static final int DELETED_ROWS_KEPT = 250_000;
  private static final int BUDGETS_KEPT = 10_000;

  private final String worker;
  private final Map<String, Map<String, Stop>> stoppedRuns = new HashMap<>();
  private final Map<String, Long> deletedAt = new LinkedHashMap<>();
  private final Map<String, Map<String, Spent>> spentByRun = new LinkedHashMap<>();
  private final Set<String> listed = new HashSet<>();
  private long stops;

  /** {@code worker} is this worker's name, whose own spending is not counted again. */
  Controls(String worker) {
    this.worker = worker;
  }

  synchronized void apply(Control control) {
    String dataset = control.dataset();
    if (control instanceof Control.RunStopped stopped) {
      // A person's cancelling also ends the calls that a spent budget lets finish.
      stoppedRuns
          .computeIfAbsent(dataset, unused -> new HashMap<>())
          .merge(
              stopped.run(),
              stopped.stop(),
              (first, later) -> first.cause().equals(Stop.BUDGET) ? later : first);
      stops++;
    } else if (control instanceof Control.RowStopped row) {
      deletedAt.merge(dataset + "/" + row.id(), row.position(), Math::max);
      trim(deletedAt, DELETED_ROWS_KEPT);
      stops++;
    } else if (control instanceof Spent spent && !spent.worker().equals(worker)) {
      spentByRun
          .computeIfAbsent(dataset + "/" + spent.run(), unused -> new HashMap<>())
          .put(spent.worker(), spent);
      trim(spentByRun, BUDGETS_KEPT);
    } else if (control instanceof Control.Listed) {
      listed.add(dataset);
    }
  }

  private static void trim(Map<String, ?> entries, int most) {
    if (entries.size() > most) {
      entries.remove(entries.keySet().iterator().next());
    }
  }

  /** Goes up with everything that is stopped. */
  synchronized long stops() {
    return stops;
  }

  synchronized Optional<Stop> stopOf(Task task) {
    return Optional.ofNullable(task.stop())
        .or(
            () ->
                Optional.ofNullable(
                    stoppedRuns.getOrDefault(task.dataset(), Map.of()).get(task.run())))
        .or(
            () ->
                !task.isPreview()
                        && deletedAt.getOrDefault(task.dataset() + "/" + task.example().id(), 0L)
                            > task.position()
                    ? Optional.of(Stop.ROW_DELETED)
                    : Optional.empty());
  }

  /**
   * The ids of the dataset's stopped runs. It is {@code known} itself unless there are more now.
   */
  synchronized Set<String> stoppedRuns(String dataset, Set<String> known) {
    Set<String> now = stoppedRuns.getOrDefault(dataset, Map.of()).keySet();
    return now.size() == known.size() ? known : Set.copyOf(now);
  }

  synchronized void chargeOtherWorkers(String dataset, String run, Spending spending) {
    Collection<Spent> others = spentByRun.getOrDefault(dataset + "/" + run, Map.of()).values();
    spending.spentElsewhere(
        others.stream().mapToLong(Spent::calls).sum(),
        others.stream().mapToLong(Spent::tokens).sum());
  }

  synchronized boolean wasListed(String dataset) {
    return listed.contains(dataset);
  }
}
