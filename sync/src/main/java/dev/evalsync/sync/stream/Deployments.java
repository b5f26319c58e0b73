package dev.evalsync.sync.stream;

import dev.evalsync.schemas.events.Control;
import dev.evalsync.schemas.events.PushedCommit;
import dev.evalsync.schemas.events.Task;
import dev.evalsync.schemas.runs.Deployed;
import dev.evalsync.schemas.runs.Stop;
import dev.evalsync.topics.StateTable;
import dev.evalsync.topics.Step;
import dev.evalsync.topics.Topic;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Holds back a run's tasks until the target reports the run's commit, and stops the run if the
 * target moves on from it. Tasks that wait here take no worker's place.
 */
final class Deployments {
  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(500);

  private final Step.Context context;
  private final Function<String, DatasetPolicy> policies;
  private final StateTable<Awaited> saved;
  private final StateTable<Held> held;
  // A copy of the saved runs, since every task has to look at them.
  private final Map<String, Awaited> runs = new LinkedHashMap<>();
  private final Map<String, Look> looks = new HashMap<>();

  /** What a run's commit has to do with that of the watched branch. */
  enum Kind {
    WATCHED,
    /** A preview that leaves the target as the watched branch has it. */
    FOLLOWS_WATCHED,
    OWN_TARGET
  }

  enum Stage {
    WAITING,
    RUNNING,
    STOPPED
  }

  /** {@code accepted} are the commits that the target may report, the run's own first. */
  record Awaited(
      String dataset,
      String run,
      Kind kind,
      List<String> accepted,
      Instant deadline,
      Stage stage,
      @Nullable Stop stop) {
    Awaited at(Stage next) {
      return new Awaited(dataset, run, kind, accepted, deadline, next, stop);
    }

    Awaited stoppedBy(Stop why) {
      return new Awaited(dataset, run, kind, accepted, deadline, Stage.STOPPED, why);
    }

    Task mark(Task task) {
      return stop == null ? task : task.stoppedBy(stop);
    }

    Awaited alsoAccepting(String commit) {
      return new Awaited(
          dataset,
          run,
          kind,
          Stream.concat(accepted.stream(), Stream.of(commit)).toList(),
          deadline,
          stage,
          stop);
    }

    String key() {
      return dataset + "/" + run;
    }
  }

  record Held(Topic queue, Task task) {}

  /** An answer counts only for the runs that were there when it was asked for. */
  private record Look(List<String> runs, CompletableFuture<Deployed> answer) {}

  Deployments(Step.Context context, Function<String, DatasetPolicy> policies) {
    this.context = context;
    this.policies = policies;
    this.saved = context.table("awaited", Awaited.class);
    this.held = context.table("held-tasks", Held.class);
    try (Stream<StateTable.Entry<Awaited>> all = saved.scan("", null)) {
      all.forEach(entry -> runs.put(entry.id(), entry.value()));
    }
    runs.values().stream().filter(run -> run.stage() != Stage.WAITING).forEach(this::handOut);
    context.every(
        BETWEEN_LOOKS,
        () ->
            runs.values().stream()
                .filter(run -> run.stage() != Stage.STOPPED)
                .map(Awaited::dataset)
                .distinct()
                .toList()
                .forEach(this::look));
  }

  /** Call it before the run's first task. It does nothing for a target with no revision_url. */
  void await(String dataset, String run, Kind kind, List<String> accepted) {
    policies
        .apply(dataset)
        .deployment()
        .filter(unused -> !runs.containsKey(dataset + "/" + run))
        .ifPresent(
            deployment ->
                save(
                    new Awaited(
                        dataset,
                        run,
                        kind,
                        accepted,
                        context.now().plus(deployment.timeout()),
                        Stage.WAITING,
                        null)));
  }

  void send(Topic queue, Task task) {
    Awaited run = runs.isEmpty() ? null : runs.get(task.dataset() + "/" + task.run());
    if (run != null && run.stage() == Stage.WAITING) {
      held.put(run.key(), task.example().id(), new Held(queue, task));
    } else {
      context.send(queue, run == null ? task : run.mark(task));
    }
  }

  /**
   * Stops the runs whose target the new commit replaces, since that may never be deployed now.
   * Returns whether there were any, whose rows are then left without results.
   */
  boolean supersede(String dataset, PushedCommit pushed) {
    boolean any = false;
    String commit = pushed.version().commit();
    for (Awaited run : List.copyOf(runs.values())) {
      if (!run.dataset().equals(dataset)
          || run.stage() == Stage.STOPPED
          || run.kind() == Kind.OWN_TARGET) {
        continue;
      }
      if (run.kind() == Kind.FOLLOWS_WATCHED
          || !Collections.disjoint(run.accepted(), pushed.sameTarget())) {
        save(run.alsoAccepting(commit));
      } else {
        stop(
            Control.RunStopped.cancelled(
                dataset, run.run(), "Superseded by commit %.7s.".formatted(commit)));
        any = true;
      }
    }
    return any;
  }

  /** Stops any run. Its held tasks go out, for the workers to count them as errored. */
  void stop(Control.RunStopped stopped) {
    context.send(Topic.CONTROLS, stopped);
    context.send(Topic.SCORES, stopped);
    Awaited run = runs.get(stopped.dataset() + "/" + stopped.run());
    if (run != null) {
      Awaited ended = run.stoppedBy(stopped.stop());
      save(ended);
      handOut(ended);
    }
  }

  void forget(String dataset, String run) {
    if (runs.remove(dataset + "/" + run) != null) {
      saved.delete("", dataset + "/" + run);
    }
  }

  private void look(String dataset) {
    Look last = looks.get(dataset);
    if (last != null && !last.answer().isDone()) {
      return;
    }
    if (last != null) {
      last.runs().stream()
          .map(runs::get)
          .filter(Objects::nonNull)
          .toList()
          .forEach(run -> apply(run, last.answer().join()));
    }
    List<Awaited> open =
        runs.values().stream()
            .filter(run -> run.dataset().equals(dataset) && run.stage() != Stage.STOPPED)
            .toList();
    // A restart can have taken revision_url away, and there is then nothing to wait for.
    Optional<DatasetPolicy.Deployment> deployment = policies.apply(dataset).deployment();
    deployment.ifPresentOrElse(
        target ->
            looks.put(
                dataset, new Look(open.stream().map(Awaited::key).toList(), target.look().get())),
        () ->
            open.forEach(
                run ->
                    stop(
                        new Control.RunStopped(
                            dataset,
                            run.run(),
                            new Stop(
                                Stop.NOT_DEPLOYED,
                                "The target's revision_url was removed during the run.")))));
  }

  private void apply(Awaited run, Deployed seen) {
    boolean there = run.accepted().stream().anyMatch(seen::is);
    String why = null;
    if (run.stage() == Stage.WAITING && there) {
      save(run.at(Stage.RUNNING));
      handOut(run);
    } else if (run.stage() == Stage.WAITING && context.now().isAfter(run.deadline())) {
      why = seen.never(run.accepted().get(0));
    } else if (run.stage() == Stage.RUNNING && !there && !seen.commits().isEmpty()) {
      why = "The target moved to another commit during the run. " + seen.said();
    }
    if (why != null) {
      stop(new Control.RunStopped(run.dataset(), run.run(), new Stop(Stop.NOT_DEPLOYED, why)));
    }
  }

  private void handOut(Awaited run) {
    context.inChunks(
        () -> {
          List<Held> chunk;
          try (Stream<StateTable.Entry<Held>> tasks = held.scan(run.key(), null)) {
            chunk = tasks.limit(FullRunFanOut.CHUNK).map(StateTable.Entry::value).toList();
          }
          for (Held each : chunk) {
            context.send(each.queue(), run.mark(each.task()));
            held.delete(run.key(), each.task().example().id());
          }
          return chunk.size() == FullRunFanOut.CHUNK;
        });
  }

  private void save(Awaited run) {
    runs.put(run.key(), run);
    saved.put("", run.key(), run);
  }
}
