package dev.evalsync.worker;

import dev.evalsync.judge.graders.Spending;
import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.judge.models.CallFailedException.Blame;
import dev.evalsync.judge.scoring.OutagePolicy;
import dev.evalsync.schemas.events.Control;
import dev.evalsync.schemas.events.RunEvent.RowScored;
import dev.evalsync.schemas.events.Task;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Stop;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** One task, from when the worker takes it until it has its results or is stopped. */
final class Job implements OutagePolicy {
  private final Task task;
  private final DatasetScoring scoring;
  private final Controls controls;
  private final Consumer<Control.RunStopped> stopRun;
  private final Spending spent;
  private final CompletableFuture<RowResults> results = new CompletableFuture<>();
  private final Set<Thread> calling = new HashSet<>();
  private final OutagePolicy outages;
  private volatile boolean begun;

  /** {@code stopRun} tells every worker, this one at once, that the run's budget is spent. */
  Job(
      Task task,
      DatasetScoring scoring,
      OutagePolicy outages,
      Controls controls,
      Consumer<Control.RunStopped> stopRun) {
    this.task = task;
    this.scoring = scoring;
    this.outages = outages;
    this.controls = controls;
    this.stopRun = stopRun;
    this.spent = scoring.spending(task.run()).forRow();
  }

  CompletableFuture<RowScored> start(Executor calls) {
    stopIfTold();
    if (!results.isDone()) {
      scoring
          .score(task, this, spent, call -> calls.execute(() -> runUnlessStopped(call)))
          .whenComplete(
              (row, error) -> {
                if (error == null) {
                  results.complete(row);
                } else {
                  results.completeExceptionally(error);
                }
              });
    }
    return results.thenApply(
        row ->
            new RowScored(
                task.dataset(),
                task.run(),
                task.position(),
                task.revision(),
                row,
                task.isPreview(),
                task.follows(),
                spent.usage(),
                scoring.identity()));
  }

  private void runUnlessStopped(Runnable call) {
    stopIfTold();
    if (!results.isDone()) {
      begun = true;
      call.run();
    }
  }

  /**
   * Errors the row if its reason is gone. A spent budget lets the calls that it paid for finish.
   */
  void stopIfTold() {
    Stop stop = results.isDone() ? null : controls.stopOf(task).orElse(null);
    if (stop == null || (begun && stop.cause().equals(Stop.BUDGET))) {
      return;
    }
    results.complete(scoring.unscored(task, stop));
    // A call may be waiting for a retry or for the rate limit, and would start later.
    synchronized (calling) {
      calling.forEach(Thread::interrupt);
    }
  }

  @Override
  public <T> T call(Supplier<T> call) {
    synchronized (calling) {
      calling.add(Thread.currentThread());
    }
    try {
      return outages.call(() -> callUnlessStopped(call));
    } finally {
      synchronized (calling) {
        calling.remove(Thread.currentThread());
        if (results.isDone()) {
          // The thread goes on to other tasks, for which the interrupt was not meant.
          Thread.interrupted();
        }
      }
    }
  }

  private <T> T callUnlessStopped(Supplier<T> call) {
    Optional<Stop> stop = controls.stopOf(task);
    if (stop.isPresent()) {
      throw new CallFailedException(Blame.BUDGET, stop.get().cause(), stop.get().reason());
    }
    if (scoring.hasBudget()) {
      controls.chargeOtherWorkers(task.dataset(), task.run(), scoring.spending(task.run()));
    }
    try {
      return call.get();
    } catch (CallFailedException e) {
      if (e.blame() == Blame.BUDGET) {
        stopRun.accept(
            new Control.RunStopped(
                task.dataset(), task.run(), new Stop(Stop.BUDGET, e.getMessage())));
      }
      throw e;
    }
  }
}
