package dev.evalsync.worker.tally;

import dev.evalsync.judge.stats.Gate;
import dev.evalsync.schemas.events.Baseline;
import dev.evalsync.schemas.events.Control;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Preview;
import dev.evalsync.schemas.events.RowEvent.RowRemoved;
import dev.evalsync.schemas.events.RunEvent;
import dev.evalsync.schemas.events.RunEvent.RowScored;
import dev.evalsync.schemas.events.RunEvent.RunFinished;
import dev.evalsync.schemas.events.RunEvent.RunStarted;
import dev.evalsync.schemas.json.EmptyIfAbsent;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.RowChanges;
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
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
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
  private final LatestResults latest;
  private final OpenPreviews previews;
  private final StateTable<OpenRuns> openRuns;
  private final StateTable<Instant> closed;
  private final ChosenBaselines baselines;

  /** {@code scorings} are the fingerprints of the settings that its results were scored under. */
  record Progress(
      @Nullable Run run,
      long rows,
      Counts counts,
      @Nullable Stop stop,
      @EmptyIfAbsent List<String> scorings) {
    static final Progress NONE = new Progress(null, 0, Counts.NONE, null, List.of());

    Progress of(Run started) {
      return new Progress(started, rows, counts, stop, scorings);
    }

    Progress stoppedBy(Stop why) {
      return new Progress(run, rows, counts, why, scorings);
    }

    Progress plus(RowScored scored) {
      return new Progress(
          run,
          rows + 1,
          counts.plus(scored.row().counts()),
          stop == null ? Stop.ofRun(scored.row()).orElse(null) : stop,
          Stream.concat(scorings.stream(), Stream.ofNullable(scored.scoring()))
              .distinct()
              .toList());
    }

    Verdict qualify(Verdict verdict) {
      return scorings.size() > 1 ? verdict.and(Verdict.MIXED) : verdict;
    }
  }

  /** The ids, oldest first, of the open runs other than previews. */
  record OpenRuns(List<String> ids) {}

  private TallyStep(Context context, Function<String, Gate> gates, Clock clock) {
    this.context = context;
    this.gates = gates;
    this.clock = clock;
    this.progress = context.table("progress", Progress.class);
    this.runRows = context.table("run-rows", RowResults.class);
    this.latest = new LatestResults(context);
    this.previews = new OpenPreviews(context);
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
        Set.of(Topic.RESULTS, Topic.STATUS),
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
      latest.offer(removed.dataset(), removed.id(), removed.position(), null);
    } else if (event instanceof RunEvent.RowHeld held) {
      latest.held(held);
    } else if (event instanceof Preview.Touched touched) {
      previews.touch(touched);
    } else if (event instanceof Preview.Dropped dropped) {
      previews.drop(dropped);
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
    progress.put(dataset, run.id(), before.of(run));
    if (run.scope() == Run.Scope.PREVIEW) {
      previews.start(run, open(dataset), before.stop() == null);
    } else {
      openRuns.put(
          "",
          dataset,
          new OpenRuns(Stream.concat(open(dataset).stream(), Stream.of(run.id())).toList()));
    }
    if (started.position() != null) {
      latest.keepFor(dataset, run.id(), started.position());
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
    progress.put(dataset, scored.run(), before.plus(scored));
    if (scored.superseded()) {
      previews.note(dataset, scored.run(), scored.row());
    }
    boolean keepsEarlier =
        Stop.ofRun(scored.row()).isPresent()
            && (onlyRepeats(before.run()) || latest.has(dataset, row));
    // A source asks for a full run when the earlier results no longer hold, so no revision may pass
    // on them.
    boolean earlierAreOutdated =
        before.run() != null && before.run().origin().source().configured();
    boolean isLatest =
        !scored.superseded()
            && (!keepsEarlier || earlierAreOutdated)
            && latest.offer(dataset, row.id(), scored.position(), row)
            && !keepsEarlier;
    context.send(Topic.RESULTS, isLatest ? scored : scored.asSuperseded());
    closeIfComplete(dataset, scored.run());
  }

  /** The rows of a requested run have results from an earlier run, or will get them. */
  private static boolean onlyRepeats(@Nullable Run run) {
    return run != null
        && !run.origin().source().configured()
        && (run.scope() == Run.Scope.FULL || run.request() != null);
  }

  private void stop(Control.RunStopped stopped) {
    String dataset = stopped.dataset();
    if (!isClosed(dataset, stopped.run())) {
      Progress before = progress.get(dataset, stopped.run()).orElse(Progress.NONE);
      progress.put(dataset, stopped.run(), before.stoppedBy(stopped.stop()));
      closeIfComplete(dataset, stopped.run());
    }
  }

  private void closeIfComplete(String dataset, String id) {
    if (!tryToClose(dataset, id)) {
      return;
    }
    // Revisions that waited for this run may now be first in line, and previews wait for those.
    for (String first : open(dataset)) {
      if (!tryToClose(dataset, first)) {
        break;
      }
    }
    previews.ids(dataset).forEach(preview -> tryToClose(dataset, preview));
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
    String unreadable = run.commit() == null ? null : run.commit().unreadable();
    boolean waits =
        (run.scope() == Run.Scope.REVISION && open.indexOf(id) > 0) || previews.waitsFor(run, open);
    if (waits && stop == null && unreadable == null) {
      return false;
    }
    boolean pushed = run.origin().source() == Source.GIT;
    Verdict verdict =
        unreadable != null
            ? new Verdict(
                Counts.NONE, List.of(new Verdict.Check(Verdict.UNREADABLE, false, unreadable)))
            : stop != null ? stop.verdict(done.counts()) : done.qualify(verdict(run, pushed));
    Verdict ofCommit =
        !pushed && stop == null && run.scope() == Run.Scope.FULL && run.commit() != null
            ? done.qualify(verdict(run, true))
            : null;
    if (run.scope() == Run.Scope.PREVIEW) {
      previews.close(run, verdict);
    } else if (run.scope() == Run.Scope.REVISION) {
      latest.release(dataset, id);
    }
    String baseline = baselines.run(dataset).orElse(null);
    context.send(
        Topic.RESULTS,
        new RunFinished(dataset, run, clock.instant(), done.counts(), verdict, baseline, ofCommit));
    openRuns.put(
        "", dataset, new OpenRuns(open.stream().filter(other -> !other.equals(id)).toList()));
    progress.delete(dataset, id);
    closed.put("", key(dataset, id), clock.instant());
    runRows.deleteAll(key(dataset, id));
    return true;
  }

  private Verdict verdict(Run run, boolean forCommit) {
    String dataset = run.dataset();
    Map<String, Boolean> touched = previews.touched(run);
    Set<String> leftOut = new TreeSet<>(forCommit ? latest.unproven(dataset) : Set.of());
    leftOut.removeAll(touched.keySet());
    Verdict verdict;
    try (Stream<RowResults> rows = gated(run, touched)) {
      verdict =
          gates
              .apply(dataset)
              .check(
                  rows.filter(row -> !leftOut.contains(row.id()))
                      .map(row -> baselines.pair(dataset, row)),
                  baselines.against(run));
    }
    return leftOut.isEmpty()
        ? verdict
        : verdict.and(
            new Verdict.Check(
                "open_incidents",
                true,
                "A row that no commit holds counts once it has passed. That leaves out "
                    + RowChanges.Ids.of(List.copyOf(leftOut)).text()
                    + "."));
  }

  /** The results that the run's verdict is about. Close the stream. */
  private Stream<RowResults> gated(Run run, Map<String, Boolean> touched) {
    String group = key(run.dataset(), run.id());
    Supplier<Stream<RowResults>> own = () -> runRows.scan(group, null).map(StateTable.Entry::value);
    return switch (run.scope()) {
      case FULL, ROWS -> own.get();
      case REVISION -> latest.asOf(run.dataset(), run.id());
      case PREVIEW -> {
        Set<String> scored;
        try (Stream<RowResults> rows = own.get()) {
          scored = rows.map(RowResults::id).collect(Collectors.toSet());
        }
        yield Stream.concat(
            own.get(),
            latest
                .asOf(run.dataset(), run.id())
                .filter(
                    row -> !scored.contains(row.id()) && !touched.getOrDefault(row.id(), false)));
      }
    };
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
