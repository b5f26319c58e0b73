package dev.evalsync.sync.stream;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.Control;
import dev.evalsync.schemas.events.Preview;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.rows.SyncState;
import dev.evalsync.schemas.runs.RowChanges;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.sync.Synced;
import dev.evalsync.sync.stream.TaskWriter.RunDetails;
import dev.evalsync.topics.StateTable;
import dev.evalsync.topics.Step;
import dev.evalsync.topics.Topic;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Syncs and lints what a branch would change, and hands it out as a run. No stored row changes. */
final class PreviewRuns {
  private static final int LINT_LINES = 20;

  private final Step.Context context;
  private final Function<String, DatasetPolicy> policies;
  private final StateTable<StoredRow> rows;
  private final TaskWriter tasks;
  private final Deployments deployments;
  private final StateTable<Newest> branches;
  private final StateTable<Arriving> arriving;
  private final StateTable<Boolean> covered;

  /** A branch's newest preview. */
  record Newest(String commit, String run, boolean finished) {}

  /** The rows of a preview in one state of drift. */
  record Drift(SyncState state, RowChanges.Ids rows) {}

  /** A preview whose rows are being read. */
  record Arriving(
      Preview.Started start,
      boolean everyRow,
      long position,
      long tasks,
      List<Drift> drift,
      List<String> lint,
      long findings) {}

  /** A preview whose own rows are out. */
  record Ready(Run run, RunDetails details, boolean everyRow) {}

  PreviewRuns(
      Step.Context context,
      Function<String, DatasetPolicy> policies,
      StateTable<StoredRow> rows,
      TaskWriter tasks,
      Deployments deployments) {
    this.context = context;
    this.policies = policies;
    this.rows = rows;
    this.tasks = tasks;
    this.deployments = deployments;
    this.branches = context.table("preview-branches", Newest.class);
    this.arriving = context.table("previews", Arriving.class);
    this.covered = context.table("preview-rows", Boolean.class);
  }

  /** Every ingest process sends each tip, and all but the first are ignored. */
  void start(Preview.Started start, long position, boolean outdated, List<String> watchedTarget) {
    String dataset = start.dataset();
    String commit = start.commit().version().commit();
    if (branches
        .get(dataset, start.branch())
        .filter(newest -> newest.commit().equals(commit))
        .isPresent()) {
      return;
    }
    cancel(dataset, start.branch(), "Superseded by commit %.7s.".formatted(commit));
    branches.put(dataset, start.branch(), new Newest(commit, start.run(), false));
    boolean everyRow = start.unreadable() == null && (start.fullRun() || outdated);
    arriving.put(
        dataset, start.run(), new Arriving(start, everyRow, position, 0, List.of(), List.of(), 0));
    deployments.await(
        dataset,
        start.run(),
        start.fullRun() ? Deployments.Kind.OWN_TARGET : Deployments.Kind.FOLLOWS_WATCHED,
        accepted(start, watchedTarget));
  }

  /** The commits that the target may report, the preview's own first. */
  private static List<String> accepted(Preview.Started start, List<String> watchedTarget) {
    List<String> own = start.commit().sameTarget();
    if (start.fullRun() || watchedTarget.isEmpty()) {
      return own;
    }
    // The watched branch may have changed the target since the branch left it.
    int current = Collections.disjoint(own, watchedTarget) ? 1 : own.size();
    return Stream.concat(own.stream().limit(current), watchedTarget.stream()).toList();
  }

  void add(Preview.Row row) {
    String dataset = row.dataset();
    Arriving preview = arriving.get(dataset, row.run()).orElse(null);
    if (preview == null) {
      return;
    }
    Example written = row.example();
    context.send(Topic.SCORES, new Preview.Touched(dataset, row.run(), row.id(), written == null));
    if (written == null) {
      covered.put(dataset + "/" + row.run(), row.id(), true);
      return;
    }
    DatasetPolicy policy = policies.apply(dataset);
    StoredRow stored = rows.get(dataset, row.id()).orElse(StoredRow.NEVER_SEEN);
    Synced synced =
        policy
            .rule()
            .apply(
                written,
                Stream.concat(row.earlierNotes().stream(), stored.notes().stream()).toList());
    boolean scored =
        preview.everyRow() || TaskWriter.needsScoring(stored.example(), synced.example());
    if (scored) {
      covered.put(dataset + "/" + row.run(), row.id(), true);
      tasks.send(
          TaskWriter.queue(preview.tasks()),
          details(preview),
          new StoredRow(
              synced.example(),
              synced.state(),
              Source.GIT,
              stored.revision(),
              preview.position(),
              List.of(),
              null));
    }
    List<String> found =
        policy.lint().check(synced.example()).stream()
            .map(
                finding ->
                    Texts.shorten(
                        row.id() + ": " + finding.rule() + ": " + finding.message(), 1_000))
            .toList();
    arriving.put(
        dataset,
        row.run(),
        new Arriving(
            preview.start(),
            preview.everyRow(),
            preview.position(),
            preview.tasks() + (scored ? 1 : 0),
            withDrift(preview.drift(), synced.state(), row.id()),
            Stream.concat(preview.lint().stream(), found.stream()).limit(LINT_LINES).toList(),
            preview.findings() + found.size()));
  }

  private static List<Drift> withDrift(List<Drift> before, SyncState state, String id) {
    Map<SyncState, RowChanges.Ids> byState = new EnumMap<>(SyncState.class);
    before.forEach(drift -> byState.put(drift.state(), drift.rows()));
    if (state.drifted()) {
      byState.put(state, byState.getOrDefault(state, RowChanges.Ids.NONE).and(id));
    }
    return byState.entrySet().stream()
        .map(drift -> new Drift(drift.getKey(), drift.getValue()))
        .toList();
  }

  Optional<Ready> end(Preview.Ended ended) {
    Optional<Arriving> arrived = arriving.get(ended.dataset(), ended.run());
    arriving.delete(ended.dataset(), ended.run());
    return arrived.map(
        preview -> {
          Preview.Started start = preview.start();
          RunDetails details = details(preview);
          Run run =
              new Run(
                  start.run(),
                  start.dataset(),
                  Run.Scope.PREVIEW,
                  start.origin(),
                  preview.tasks(),
                  details.repetitions(),
                  warnings(preview));
          return new Ready(
              run.about(start.commit().forRun(preview.everyRow(), start.unreadable())),
              details,
              preview.everyRow());
        });
  }

  private static List<String> warnings(Arriving preview) {
    List<String> lines = new ArrayList<>();
    for (Drift drift : preview.drift()) {
      String meaning =
          drift.state() == SyncState.DIVERGED
              ? "the note and the criteria differ, and a person must choose"
              : "the note is copied for the judge, and 'evalsync sync' writes that to the file";
      lines.add(
          "Drift, %s: %s; %s.".formatted(drift.state().label(), drift.rows().text(), meaning));
    }
    lines.addAll(preview.lint());
    if (preview.findings() > LINT_LINES) {
      lines.add(
          "'evalsync check' lists "
              + Texts.count(preview.findings() - LINT_LINES, "more misleading note")
              + ".");
    }
    lines.addAll(preview.start().warnings());
    return lines;
  }

  private RunDetails details(Arriving preview) {
    Preview.Started start = preview.start();
    return new RunDetails(
        start.dataset(),
        start.run(),
        preview.position(),
        start.origin().at(),
        policies.apply(start.dataset()).repetitions(),
        start.commit().version());
  }

  /**
   * Whether the preview has scored or removed this row itself, so that the stored one is left out.
   */
  boolean covers(RunDetails run, String id) {
    return run.isPreview() && covered.get(run.dataset() + "/" + run.run(), id).isPresent();
  }

  void drop(Preview.Dropped dropped) {
    // The tally must forget the branch first, or it would report the cancelled run in its comment.
    context.send(Topic.SCORES, dropped);
    cancel(dropped.dataset(), dropped.branch(), "The branch was deleted or merged.");
    branches.delete(dropped.dataset(), dropped.branch());
  }

  void finished(Run run) {
    covered.deleteAll(run.dataset() + "/" + run.id());
    run.branch()
        .ifPresent(
            branch ->
                branches
                    .get(run.dataset(), branch)
                    .filter(newest -> newest.run().equals(run.id()))
                    .ifPresent(
                        newest ->
                            branches.put(
                                run.dataset(),
                                branch,
                                new Newest(newest.commit(), newest.run(), true))));
  }

  private void cancel(String dataset, String branch, String reason) {
    branches
        .get(dataset, branch)
        .filter(newest -> !newest.finished())
        .ifPresent(
            newest ->
                deployments.stop(Control.RunStopped.cancelled(dataset, newest.run(), reason)));
  }
}
