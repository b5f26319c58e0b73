package dev.evalsync.sync.stream;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.Baseline;
import dev.evalsync.schemas.events.Change;
import dev.evalsync.schemas.events.Change.BatchEnded;
import dev.evalsync.schemas.events.Change.RowDeleted;
import dev.evalsync.schemas.events.Change.RowEdited;
import dev.evalsync.schemas.events.Change.RowPut;
import dev.evalsync.schemas.events.Change.RunRequested;
import dev.evalsync.schemas.events.Control;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Preview;
import dev.evalsync.schemas.events.PushedCommit;
import dev.evalsync.schemas.events.RowEvent;
import dev.evalsync.schemas.events.RowEvent.RowRemoved;
import dev.evalsync.schemas.events.RowEvent.RowSynced;
import dev.evalsync.schemas.events.RunEvent;
import dev.evalsync.schemas.events.RunEvent.RowScored;
import dev.evalsync.schemas.events.RunEvent.RunStarted;
import dev.evalsync.schemas.events.StatusEvent.ProblemRaised;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.RowChanges;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunRequest;
import dev.evalsync.sync.Synced;
import dev.evalsync.sync.stream.TaskWriter.RunDetails;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.DeadLetters;
import dev.evalsync.topics.StateTable;
import dev.evalsync.topics.Step;
import dev.evalsync.topics.StepTopology;
import dev.evalsync.topics.Topic;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.kafka.streams.Topology;
import org.jspecify.annotations.Nullable;

/** Folds a dataset's log into its rows, and decides what has to be judged. */
public final class SyncStep implements Step {
  // Only this many rows of a batch are urgent, so that a large import does not delay the next edit.
  private static final int URGENT_ROWS = 50;

  /** What the reader last found in a dataset's source, which each later run repeats. */
  record SourceFindings(List<String> lines) {}

  private final Context context;
  private final Function<String, DatasetPolicy> policies;
  private final MeterRegistry metrics;
  private final StateTable<StoredRow> rows;
  private final StateTable<Long> batchTasks;
  private final SettingsHistory settings;
  private final StateTable<SourceFindings> findings;
  private final LogPositions positions;
  private final Baselines baselines;
  private final TaskWriter tasks;
  private final FullRunFanOut fanOuts;
  private final Deployments deployments;
  private final PreviewRuns previews;
  private final Rechecks rechecks;
  private final StateTable<PushedCommit> commits;
  private final StateTable<Boolean> batchRows;

  private SyncStep(
      Context context, Function<String, DatasetPolicy> policies, MeterRegistry metrics) {
    this.context = context;
    this.policies = policies;
    this.metrics = metrics;
    this.rows = context.table("rows", StoredRow.class);
    this.batchTasks = context.table("batch-tasks", Long.class);

    this.findings = context.table("source-findings", SourceFindings.class);
    this.positions = new LogPositions(context);
    this.settings = new SettingsHistory(context, policies, rows, positions);
    this.baselines = new Baselines(context);
    this.commits = context.table("commits", PushedCommit.class);
    this.batchRows = context.table("batch-rows", Boolean.class);
    this.deployments = new Deployments(context, policies);
    this.rechecks = new Rechecks(context, rows, baselines, policies);
    this.tasks = new TaskWriter(context, baselines, deployments, policies);
    this.previews = new PreviewRuns(context, policies, rows, tasks, deployments);
    this.fanOuts = new FullRunFanOut(context, rows, tasks, previews, this::sendStart);
  }

  /** The topology, given each dataset's policy by its name. */
  public static Topology topology(
      Cluster cluster,
      Function<String, DatasetPolicy> policies,
      MeterRegistry metrics,
      DeadLetters deadLetters) {
    return StepTopology.of(
        cluster,
        Map.of(Topic.CHANGES, Change.class, Topic.RESULTS, RunEvent.class),
        Set.of(
            Topic.EXAMPLES,
            Topic.TASKS,
            Topic.URGENT_TASKS,
            Topic.SCORES,
            Topic.STATUS,
            Topic.CONTROLS),
        context -> new SyncStep(context, policies, metrics),
        deadLetters);
  }

  @Override
  public void handle(Event event) {
    if (event instanceof RowPut put) {
      put(put);
    } else if (event instanceof RowEdited edited) {
      edit(edited);
    } else if (event instanceof RowDeleted deleted) {
      delete(deleted);
    } else if (event instanceof BatchEnded ended) {
      end(ended);
    } else if (event instanceof RunRequested request) {
      if (positions.isNewRequest(request)) {
        start(request);
      }
    } else if (event instanceof RowEvent.RemovalsConfirmed) {
      context.send(Topic.EXAMPLES, event);
    } else if (event instanceof Baseline baseline) {
      baselines.apply(baseline);
    } else if (event instanceof Change.CommitRead read) {
      begin(read);
    } else if (event instanceof Preview preview) {
      preview(preview);
    } else if (event instanceof RowScored scored && !scored.superseded()) {
      tasks.remember(scored);
      rechecks.note(scored);
    } else if (event instanceof RunEvent.RunFinished finished) {
      deployments.forget(finished.dataset(), finished.run().id());
      if (finished.run().scope() == Run.Scope.PREVIEW) {
        previews.finished(finished.run());
      } else {
        settings.finished(finished);
      }
    } else if (event instanceof Control.RunStopped stopped) {
      deployments.stop(stopped);
    }
  }

  private void begin(Change.CommitRead read) {
    String dataset = read.dataset();
    if (commits.get("", dataset).isEmpty()) {
      // The tally has not been told of the rows that the API or Slack added until now.
      try (Stream<StateTable.Entry<StoredRow>> stored = rows.scan(dataset, null)) {
        stored
            .filter(
                row ->
                    row.value().exists()
                        && !row.value().owner().configured()
                        && !tasks.hasPassed(dataset, Objects.requireNonNull(row.value().example())))
            .forEach(
                row -> context.send(Topic.SCORES, new RunEvent.RowHeld(dataset, row.id(), false)));
      }
    }
    commits.put("", dataset, read.commit());
    if (deployments.supersede(dataset, read.commit())) {
      settings.outdate(dataset);
    }
    deployments.await(
        dataset, read.batch().run(), Deployments.Kind.WATCHED, read.commit().sameTarget());
  }

  private Optional<PushedCommit> commit(String dataset) {
    return commits.get("", dataset).filter(unused -> policies.apply(dataset).hasSource());
  }

  private RunDetails details(String dataset, String run, long position, Origin origin) {
    return new RunDetails(
        dataset,
        run,
        position,
        origin.at(),
        policies.apply(dataset).repetitions(),
        commit(dataset).map(PushedCommit::version).orElse(null));
  }

  static Topic queue(long sentBefore) {
    return sentBefore < URGENT_ROWS ? Topic.URGENT_TASKS : Topic.TASKS;
  }

  private void preview(Preview event) {
    String dataset = event.dataset();
    if (event instanceof Preview.Started start) {
      previews.start(
          start,
          positions.advance(dataset, 0).position(),
          settings.resultsAreOutdated(dataset),
          commit(dataset).map(PushedCommit::sameTarget).orElse(List.of()));
    } else if (event instanceof Preview.Row row) {
      previews.add(row);
    } else if (event instanceof Preview.Dropped dropped) {
      previews.drop(dropped);
    } else if (event instanceof Preview.Ended ended) {
      previews.end(ended).ifPresent(this::startPreview);
    }
  }

  private void startPreview(PreviewRuns.Ready ready) {
    Run run = ready.run();
    if (ready.everyRow()) {
      fanOuts.start(ready.details().at(positions.advance(run.dataset(), 0).position()), run);
    } else if (run.commit() != null && run.commit().unreadable() != null) {
      sendStart(run);
    } else {
      sendStart(
          run.withRows(
              recheck(ready.details(), run.rows(), id -> previews.covers(ready.details(), id))));
    }
  }

  /** Adds the rows that are due for extra tries to a run, and returns how many rows it has then. */
  private long recheck(RunDetails run, long rowsSoFar, Predicate<String> alreadyInIt) {
    long sent = rowsSoFar;
    for (StoredRow row : rechecks.due(run.dataset())) {
      if (!alreadyInIt.test(Objects.requireNonNull(row.example()).id())) {
        tasks.send(queue(sent++), run, row);
      }
    }
    return sent;
  }

  private void put(RowPut put) {
    String dataset = put.dataset();
    String id = put.example().id();
    Source source = put.origin().source();
    StoredRow before = rows.get(dataset, id).orElse(StoredRow.NEVER_SEEN);

    if (refused(dataset, id, before, put.origin())) {
      return;
    }
    DatasetPolicy policy = policies.apply(dataset);
    List<String> notes = before.notesWith(put);
    Synced synced = policy.rule().apply(put.example(), notes);
    Example example = synced.example();
    if (synced.state() == before.state()
        && source == before.owner()
        && example.equals(before.example())) {
      // A row that only moved within its source gets no new revision.
      if (!Objects.equals(put.follows(), before.follows())) {
        rows.put(dataset, id, before.movedBehind(put.follows()));
      }
      return;
    }
    fanOuts.beforeChange(dataset, id, before);
    long position = positions.advance(dataset, before.exists() ? 0 : 1).position();
    long revision = before.revision() + 1;
    StoredRow row =
        new StoredRow(example, synced.state(), source, revision, position, notes, put.follows());
    rows.put(dataset, id, row);
    context.send(
        Topic.EXAMPLES, new RowSynced(dataset, put.origin(), revision, example, synced.state()));
    count(dataset, synced.action().label());
    if (source.configured() != (!before.exists() || before.owner().configured())
        && commit(dataset).isPresent()) {
      context.send(Topic.SCORES, new RunEvent.RowHeld(dataset, id, source.configured()));
    }

    if (!put.batch().fullRun() && needsScoring(before.example(), example)) {
      String run = put.batch().run();
      long sent = batchTasks.get(dataset, run).orElse(0L);
      tasks.send(queue(sent), details(dataset, run, position, put.origin()), row);
      if (source.configured()) {
        batchRows.put(dataset + "/" + run, id, true);
      }
      batchTasks.put(dataset, run, sent + 1);
    }
  }

  /**
   * Two edits can both have been accepted, by two processes. The later must not undo the earlier.
   */
  private void edit(RowEdited edited) {
    String dataset = edited.dataset();
    Origin by = edited.origin();
    StoredRow before = rows.get(dataset, edited.id()).orElse(StoredRow.NEVER_SEEN);
    Example row = before.example();
    boolean sourceHoldsIt = before.owner().configured() && policies.apply(dataset).hasSource();
    if (row == null || sourceHoldsIt || edited.edit().conflictsWith(row)) {
      String message =
          "An edit of row \"%s\" was refused, because the row had changed meanwhile. It was:\n%s"
              .formatted(edited.id(), Texts.shorten(edited.edit().typed(), 20_000));
      context.send(
          Topic.STATUS, new ProblemRaised(dataset, "refused/" + edited.id(), message, by.at()));
      count(dataset, "refuse");
      return;
    }
    Origin origin =
        before.owner() == Source.SLACK ? new Origin(Source.SLACK, null, by.author(), by.at()) : by;
    put(new RowPut(dataset, origin, edited.batch(), edited.edit().applyTo(row), List.of(), null));
  }

  /** The gate reads a row's bug reference from its results, so a change to that counts too. */
  static boolean needsScoring(@Nullable Example old, Example row) {
    return old == null
        || !old.fingerprint().equals(row.fingerprint())
        || !old.metadataText(Example.BUG_REFERENCE).equals(row.metadataText(Example.BUG_REFERENCE));
  }

  private void delete(RowDeleted deleted) {
    String dataset = deleted.dataset();
    StoredRow before = rows.get(dataset, deleted.id()).orElse(StoredRow.NEVER_SEEN);
    boolean notTheSources = deleted.origin().source().configured() && !before.owner().configured();
    if (!before.exists()
        || notTheSources
        || refused(dataset, deleted.id(), before, deleted.origin())) {
      return;
    }
    fanOuts.beforeChange(dataset, deleted.id(), before);
    StoredRow row = before.removed(positions.advance(dataset, -1).position());
    rows.put(dataset, deleted.id(), row);
    tasks.forget(dataset, deleted.id());
    RowRemoved removed =
        new RowRemoved(dataset, deleted.origin(), row.revision(), row.position(), deleted.id());
    context.send(Topic.EXAMPLES, removed);
    context.send(Topic.SCORES, removed);
    context.send(Topic.CONTROLS, new Control.RowStopped(dataset, deleted.id(), row.position()));
    count(dataset, "remove");
  }

  /** Refuses and reports a change by the API or Slack to a row of the configured source. */
  private boolean refused(String dataset, String id, StoredRow row, Origin origin) {
    if (origin.source().configured()
        || !row.exists()
        || !row.owner().configured()
        || !policies.apply(dataset).hasSource()) {
      return false;
    }
    String message =
        "A change to row \"%s\" from %s was refused, because the %s source holds that row. Change it there."
            .formatted(id, origin.source().label(), row.owner().label());
    context.send(Topic.STATUS, new ProblemRaised(dataset, "refused/" + id, message, origin.at()));
    count(dataset, "refuse");
    return true;
  }

  private void end(BatchEnded ended) {
    String dataset = ended.dataset();
    String run = ended.batch().run();
    long changed = batchTasks.get(dataset, run).orElse(0L);
    batchTasks.delete(dataset, run);
    boolean fromSource = ended.origin().source().configured();
    if (fromSource) {
      findings.put("", dataset, new SourceFindings(ended.warnings()));
      if (ended.origin().source() != Source.GIT) {
        commits.delete("", dataset);
      }
    }
    Run.Scope scope = fromSource ? Run.Scope.REVISION : Run.Scope.ROWS;
    Run changes =
        new Run(
            run,
            dataset,
            scope,
            ended.origin(),
            changed,
            policies.apply(dataset).repetitions(),
            ended.warnings());
    if (ended.batch().fullRun() || (fromSource && settings.resultsAreOutdated(dataset))) {
      start(new RunRequested(dataset, ended.origin(), run));
    } else if (fromSource) {
      // A revision gets a verdict even when it changed nothing that is judged.
      long position = positions.advance(dataset, 0).position();
      long all =
          recheck(
              details(dataset, run, position, ended.origin()),
              changed,
              id -> batchRows.get(dataset + "/" + run, id).isPresent());
      sendStart(
          changes
              .withRows(all)
              .about(commit(dataset).map(pushed -> pushed.forRun(false, null)).orElse(null)),
          position);
    } else if (changed > 0) {
      sendStart(changes);
    }
    if (fromSource) {
      batchRows.deleteAll(dataset + "/" + run);
    }
  }

  private void start(RunRequested requested) {
    String dataset = requested.dataset();
    String id = requested.run();
    Origin origin = requested.origin();
    RunRequest request = Objects.requireNonNullElse(requested.request(), RunRequest.ALL_ROWS);
    LogPositions.Log log = positions.advance(dataset, 0);
    int repetitions = policies.apply(dataset).repetitions();
    List<String> warnings =
        findings
            .get("", dataset)
            .filter(found -> policies.apply(dataset).hasSource())
            .map(SourceFindings::lines)
            .orElse(List.of());
    Optional<PushedCommit> commit =
        commit(dataset).map(tip -> origin.source().configured() ? tip : tip.with(RowChanges.NONE));
    commit.ifPresent(
        tip -> deployments.await(dataset, id, Deployments.Kind.WATCHED, tip.sameTarget()));
    Run run =
        new Run(
            id,
            dataset,
            request.scope(),
            origin,
            0,
            repetitions,
            warnings,
            requested.request(),
            commit.map(tip -> tip.forRun(true, null)).orElse(null));
    RunDetails details = details(dataset, id, log.position(), origin);
    if (run.scope() == Run.Scope.FULL) {
      settings.fullRunBegins(dataset, id);
      sendStart(run.withRows(log.rows()));
      fanOuts.start(details, null);
    } else if (request.ids().isEmpty()) {
      fanOuts.start(details, run);
    } else {
      startByIds(run, request, details);
    }
  }

  /** If one id is unknown, no row is scored and the gate fails, so the others can't pass for it. */
  private void startByIds(Run run, RunRequest request, RunDetails details) {
    String dataset = run.dataset();
    Optional<String> obstacle =
        request.obstacle(dataset, id -> rows.get(dataset, id).map(StoredRow::example));
    if (obstacle.isPresent()) {
      sendStart(
          new Run(
              run.id(),
              dataset,
              run.scope(),
              run.origin(),
              0,
              run.repetitions(),
              List.of(obstacle.get()),
              request));
      return;
    }
    sendStart(run.withRows(request.ids().size()));
    Topic queue = request.ids().size() <= URGENT_ROWS ? Topic.URGENT_TASKS : Topic.TASKS;
    request.ids().forEach(id -> tasks.send(queue, details, rows.get(dataset, id).orElseThrow()));
  }

  private void sendStart(Run run) {
    sendStart(run, null);
  }

  private void sendStart(Run run, @Nullable Long position) {
    if (run.rows() == 0) {
      deployments.forget(run.dataset(), run.id());
    }
    settings.takeIntoUse(run.dataset());
    baselines.migrate(run.dataset(), run.origin());
    context.send(Topic.SCORES, new RunStarted(run.dataset(), run, position));
  }

  private void count(String dataset, String action) {
    actions(metrics, dataset, action).increment();
  }

  /** Starts a dataset's series at zero, so that the first action shows as an increase. */
  public static void declareMetrics(MeterRegistry metrics, String dataset) {
    Stream.of(Synced.Action.COPY_NOTE, Synced.Action.DEFAULT_FAILURE_MODE)
        .forEach(action -> actions(metrics, dataset, action.label()));
  }

  private static Counter actions(MeterRegistry metrics, String dataset, String action) {
    return Counter.builder("evalsync.sync.actions")
        .description("What sync did with changes")
        .tags("dataset", dataset, "action", action)
        .register(metrics);
  }
}
