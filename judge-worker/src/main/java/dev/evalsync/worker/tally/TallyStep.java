package dev.evalsync.worker.tally;

import dev.evalsync.judge.stats.Gate;
import dev.evalsync.schemas.events.Baseline;
import dev.evalsync.schemas.events.Control;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.RowEvent.RowRemoved;
import dev.evalsync.schemas.events.RunEvent;
import dev.evalsync.schemas.events.RunEvent.RowScored;
import dev.evalsync.schemas.events.RunEvent.RunFinished;
import dev.evalsync.schemas.events.RunEvent.RunStarted;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.Stop;
import dev.evalsync.schemas.runs.Verdict;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.DeadLetters;
import dev.evalsync.topics.StateTable;
import dev.evalsync.topics.Step;
import dev.evalsync.topics.StepTopology;
import dev.evalsync.topics.Topic;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.kafka.streams.Topology;
import org.jspecify.annotations.Nullable;

/**
 * Removes duplicate results before any reader sees them: a task can be done twice, with different
 * results, and only the first is passed on. When a run has all its rows, this closes it with its
 * verdict.
 */
public final class TallyStep implements Step {
  private final Context context;
  private final Function<String, Gate> gates;
  private final Clock clock;
  private final StateTable<Progress> progress;
  private final StateTable<RowResults> runRows;
  private final StateTable<Latest> latest;
  private final StateTable<OpenRuns> openRuns;
  private final StateTable<Instant> closed;
  private final ChosenBaselines baselines;

  record Progress(@Nullable Run run, long rows, Counts counts, @Nullable Stop stop) {
    static final Progress NONE = new Progress(null, 0, Counts.NONE, null);
  }

  /** A row's latest results, or none once it is removed. */
  record Latest(long position, @Nullable RowResults row) {}

  /** The ids, oldest first, of the open runs that score rows for the first time. */
  record OpenRuns(List<String> ids) {}

  private TallyStep(Context context, Function<String, Gate> gates, Clock clock) {
    this.context = context;
    this.gates = gates;
    this.clock = clock;
    this.progress = context.table("progress", Progress.class);
    this.runRows = context.table("run-rows", RowResults.class);
    this.latest = context.table("latest", Latest.class);
    this.openRuns = context.table("open-runs", OpenRuns.class);
    this.closed = context.table("closed", Instant.class);
    this.baselines = new ChosenBaselines(context);
    context.every(Duration.ofHours(6), this::forgetOldRuns);
  }

  /** The topology, given each dataset's gate by its name. */
  public static Topology topology(
      Cluster cluster, Function<String, Gate> gates, Clock clock, DeadLetters deadLetters) {
    return StepTopology.of(
        cluster,
        Map.of(Topic.SCORES, RunEvent.class),
        Set.of(Topic.RESULTS),
        context -> new TallyStep(context, gates, clock),
        deadLetters);
  }

  @Override
  public void handle(Event event) {
    if (event instanceof RowScored scored) {
      score(scored);
    } else if (event instanceof RunStarted started) {
      start(started);
    } else if (event instanceof Control.RunStopped stopped) {
      stop(stopped);
    } else if (event instanceof RowRemoved removed) {
      keepIfLater(removed.dataset(), removed.id(), new Latest(removed.position(), null));
    } else if (event instanceof Baseline baseline) {
      baselines.apply(baseline);
    }
  }

  private void start(RunStarted started) {
    String dataset = started.dataset();
    Run run = started.run();
    Progress before = progress.get(dataset, run.id()).orElse(Progress.NONE);
    if (before.run() != null || isClosed(dataset, run.id())) {
      return;
    }
    progress.put(
        dataset, run.id(), new Progress(run, before.rows(), before.counts(), before.stop()));
    // A requested run only repeats rows that have results, so no revision waits for it.
    if (run.request() == null
        && (run.scope() != Run.Scope.FULL || run.origin().source().configured())) {
      List<String> ids = Stream.concat(open(dataset).stream(), Stream.of(run.id())).toList();
      openRuns.put("", dataset, new OpenRuns(ids));
    }
    context.send(Topic.RESULTS, started);
    closeIfComplete(dataset, run.id());
  }

  private void score(RowScored scored) {
    String dataset = scored.dataset();
    String group = key(dataset, scored.run());
    RowResults row = scored.row().brief();
    if (isClosed(dataset, scored.run()) || runRows.get(group, row.id()).isPresent()) {
      return;
    }
    runRows.put(group, row.id(), row);
    Progress before = progress.get(dataset, scored.run()).orElse(Progress.NONE);
    Counts counts = before.counts().plus(row.counts());
    Optional<Stop> stop = Stop.ofRun(scored.row());
    progress.put(
        dataset,
        scored.run(),
        new Progress(
            before.run(),
            before.rows() + 1,
            counts,
            before.stop() == null ? stop.orElse(null) : before.stop()));
    boolean keepsEarlier = stop.isPresent() && hasResults(dataset, row);
    // A source asks for a full run when the earlier results no longer hold, so no revision may pass
    // on them.
    boolean earlierAreOutdated =
        before.run() != null && before.run().origin().source().configured();
    boolean isLatest =
        (!keepsEarlier || earlierAreOutdated)
            && keepIfLater(dataset, row.id(), new Latest(scored.position(), row))
            && !keepsEarlier;
    context.send(Topic.RESULTS, isLatest ? scored : scored.asSuperseded());
    closeIfComplete(dataset, scored.run());
  }

  /** Whether this version of the row has been scored before. */
  private boolean hasResults(String dataset, RowResults row) {
    return latest
        .get(dataset, row.id())
        .map(Latest::row)
        .filter(earlier -> earlier.fingerprint().equals(row.fingerprint()))
        .isPresent();
  }

  private void stop(Control.RunStopped stopped) {
    String dataset = stopped.dataset();
    if (!isClosed(dataset, stopped.run())) {
      Progress before = progress.get(dataset, stopped.run()).orElse(Progress.NONE);
      progress.put(
          dataset,
          stopped.run(),
          new Progress(before.run(), before.rows(), before.counts(), stopped.stop()));
      closeIfComplete(dataset, stopped.run());
    }
  }

  private boolean keepIfLater(String dataset, String id, Latest offered) {
    boolean later =
        latest.get(dataset, id).filter(kept -> kept.position() > offered.position()).isEmpty();
    if (later) {
      latest.put(dataset, id, offered);
    }
    return later;
  }

  private void closeIfComplete(String dataset, String id) {
    boolean closedOne = tryToClose(dataset, id);
    // Revisions that waited for this run may now be first in line.
    while (closedOne) {
      List<String> open = open(dataset);
      closedOne = !open.isEmpty() && tryToClose(dataset, open.get(0));
    }
  }

  private boolean tryToClose(String dataset, String id) {
    Progress done = progress.get(dataset, id).orElse(Progress.NONE);
    Run run = done.run();
    if (run == null || done.rows() < run.rows()) {
      return false;
    }
    // A revision's verdict is about every row, so the runs before it must have scored theirs.
    List<String> open = open(dataset);
    Stop stop = done.stop();
    if (run.scope() == Run.Scope.REVISION && open.indexOf(id) > 0 && stop == null) {
      return false;
    }
    Verdict verdict = stop == null ? verdict(dataset, run) : stop.verdict(done.counts());
    String baseline = baselines.run(dataset).orElse(null);
    context.send(
        Topic.RESULTS,
        new RunFinished(dataset, run, clock.instant(), done.counts(), verdict, baseline));
    openRuns.put(
        "", dataset, new OpenRuns(open.stream().filter(other -> !other.equals(id)).toList()));
    progress.delete(dataset, id);
    closed.put("", key(dataset, id), clock.instant());
    runRows.deleteAll(key(dataset, id));
    return true;
  }

  private Verdict verdict(String dataset, Run run) {
    try (Stream<RowResults> rows =
        run.scope() == Run.Scope.REVISION
            ? latest.scan(dataset, null).flatMap(entry -> Stream.ofNullable(entry.value().row()))
            : runRows.scan(key(dataset, run.id()), null).map(StateTable.Entry::value)) {
      return gates
          .apply(dataset)
          .check(rows.map(row -> baselines.pair(dataset, row)), baselines.against(run));
    }
  }

  /** Forgets closed runs whose tasks have expired from Kafka, as no duplicate result can follow. */
  private void forgetOldRuns() {
    Instant limit = clock.instant().minus(Topic.TASKS.retention().multipliedBy(2));
    List<String> old;
    try (Stream<StateTable.Entry<Instant>> runs = closed.scan("", null)) {
      old = runs.filter(run -> run.value().isBefore(limit)).map(StateTable.Entry::id).toList();
    }
    old.forEach(key -> closed.delete("", key));
  }

  private List<String> open(String dataset) {
    return openRuns.get("", dataset).map(OpenRuns::ids).orElse(List.of());
  }

  private boolean isClosed(String dataset, String run) {
    return closed.get("", key(dataset, run)).isPresent();
  }

  static String key(String dataset, String run) {
    return dataset + "/" + run;
  }
}
