package dev.evalsync.sync.stream;

import dev.evalsync.schemas.events.Change;
import dev.evalsync.schemas.events.Change.BatchEnded;
import dev.evalsync.schemas.events.Change.RowPut;
import dev.evalsync.schemas.events.Change.RunRequested;
import dev.evalsync.schemas.events.Control;
import dev.evalsync.schemas.events.Preview;
import dev.evalsync.schemas.events.PushedCommit;
import dev.evalsync.schemas.events.RunEvent;
import dev.evalsync.schemas.events.RunEvent.RowScored;
import dev.evalsync.schemas.events.RunEvent.RunStarted;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.RowChanges;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunRequest;
import dev.evalsync.sync.stream.TaskWriter.RunDetails;
import dev.evalsync.topics.StateTable;
import dev.evalsync.topics.Step;
import dev.evalsync.topics.Topic;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decides which rows each batch, request and preview has to score, and starts its run. */
final class Runs {
  /** What the reader last found in a dataset's source, which each later run repeats. */
  record SourceFindings(List<String> lines) {}

  private final Step.Context context;
  private final Function<String, DatasetPolicy> policies;
  private final StateTable<StoredRow> rows;
  private final StateTable<Long> batchTasks;
  private final StateTable<Boolean> batchRows;
  private final StateTable<SourceFindings> findings;
  private final StateTable<PushedCommit> commits;
  private final LogPositions positions;
  private final SettingsHistory settings;
  private final Baselines baselines;
  private final Deployments deployments;
  private final Rechecks rechecks;
  private final TaskWriter tasks;
  private final PreviewRuns previews;
  private final FullRunFanOut fanOuts;

  Runs(
      Step.Context context,
      Function<String, DatasetPolicy> policies,
      StateTable<StoredRow> rows,
      LogPositions positions,
      Baselines baselines) {
    this.context = context;
    this.policies = policies;
    this.rows = rows;
    this.positions = positions;
    this.baselines = baselines;
    this.batchTasks = context.table("batch-tasks", Long.class);
    this.batchRows = context.table("batch-rows", Boolean.class);
    this.findings = context.table("source-findings", SourceFindings.class);
    this.commits = context.table("commits", PushedCommit.class);
    this.settings = new SettingsHistory(context, policies, rows, positions);
    this.deployments = new Deployments(context, policies);
    this.rechecks = new Rechecks(context, rows, baselines, policies);
    this.tasks = new TaskWriter(context, baselines, deployments, policies);
    this.previews = new PreviewRuns(context, policies, rows, tasks, deployments);
    this.fanOuts = new FullRunFanOut(context, rows, tasks, previews, this::sendStart);
  }

  /** Call this before a row is replaced or removed. */
  void beforeChange(String dataset, String id, StoredRow row) {
    fanOuts.beforeChange(dataset, id, row);
  }

  /** Scores a changed row at once, in its batch's run. */
  void score(RowPut put, StoredRow row) {
    String dataset = put.dataset();
    String run = put.batch().run();
    long sent = batchTasks.get(dataset, run).orElse(0L);
    tasks.send(TaskWriter.queue(sent), details(dataset, run, row.position(), put.origin()), row);
    if (row.owner().configured()) {
      batchRows.put(dataset + "/" + run, put.example().id(), true);
    }
    batchTasks.put(dataset, run, sent + 1);
  }

  void remember(RowScored scored) {
    tasks.remember(scored);
    rechecks.note(scored);
  }

  /** Forgets a deleted row's results. */
  void forget(String dataset, String id) {
    tasks.forget(dataset, id);
  }

  void stop(Control.RunStopped stopped) {
    deployments.stop(stopped);
  }

  void finished(RunEvent.RunFinished finished) {
    deployments.forget(finished.dataset(), finished.run().id());
    if (finished.run().scope() == Run.Scope.PREVIEW) {
      previews.finished(finished.run());
    } else {
      settings.finished(finished);
    }
  }

  boolean followsCommits(String dataset) {
    return commit(dataset).isPresent();
  }

  void begin(Change.CommitRead read) {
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

  void preview(Preview event) {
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
        tasks.send(TaskWriter.queue(sent++), run, row);
      }
    }
    return sent;
  }

  void end(BatchEnded ended) {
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

  void start(RunRequested requested) {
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
    Topic queue = TaskWriter.queue(request.ids().size() - 1L);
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
}
