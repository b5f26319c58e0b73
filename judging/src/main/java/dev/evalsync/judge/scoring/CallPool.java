package dev.evalsync.judge.scoring;

import static java.util.Objects.requireNonNull;

import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.schemas.CannotFinishException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs a command's calls on a fixed number of threads, and stops them all when one throws. */
public final class CallPool implements AutoCloseable {
  private static final Duration GRACE_AFTER_OUTAGE = Duration.ofSeconds(1);
  private static final Duration GRACE_AFTER_BUDGET = Duration.ofMinutes(5);

  private final ThreadPoolExecutor threads;
  private volatile boolean stopped;

  public CallPool(int concurrency) {
    threads = (ThreadPoolExecutor) Executors.newFixedThreadPool(concurrency, CallPool::daemon);
    threads.setRejectedExecutionHandler(new ThreadPoolExecutor.DiscardPolicy());
  }

  private static Thread daemon(Runnable job) {
    Thread thread = new Thread(job, "evalsync-call");
    thread.setDaemon(true);
    return thread;
  }

  /**
   * Starts the work on every item, and returns the results in the items' order.
   *
   * @param done is told of each result as it comes, on any thread
   */
  public <T, R> List<R> each(
      List<T> items, BiFunction<T, Executor, CompletableFuture<R>> work, Consumer<R> done) {
    CompletableFuture<@Nullable Void> finished = new CompletableFuture<>();
    AtomicInteger open = new AtomicInteger(items.size());
    List<CompletableFuture<R>> results = new ArrayList<>();
    for (T item : items) {
      CompletableFuture<R> result = work.apply(item, this::execute);
      results.add(result);
      result
          .thenAccept(done)
          .whenComplete(
              (nothing, error) -> {
                if (error != null) {
                  stopped = true;
                  finished.completeExceptionally(error);
                } else if (open.decrementAndGet() == 0) {
                  finished.complete(null);
                }
              });
    }
    if (!items.isEmpty()) {
      await(finished);
    }
    return results.stream().map(CompletableFuture::join).toList();
  }

  private void execute(Runnable call) {
    threads.execute(
        () -> {
          if (!stopped) {
            call.run();
          }
        });
  }

  private void await(CompletableFuture<?> finished) {
    try {
      finished.get();
    } catch (ExecutionException e) {
      Throwable cause = requireNonNull(e.getCause());
      // Calls under way are already paid for, so they get time to finish and reach the journal.
      boolean budget =
          cause.getCause() instanceof CallFailedException call
              && call.blame() == CallFailedException.Blame.BUDGET;
      threads.shutdown();
      awaitRunningCalls(budget ? GRACE_AFTER_BUDGET : GRACE_AFTER_OUTAGE);
      throw cause instanceof RuntimeException unchecked
          ? unchecked
          : new IllegalStateException(cause);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CannotFinishException("Interrupted.", e);
    }
  }

  private void awaitRunningCalls(Duration time) {
    try {
      threads.awaitTermination(time.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Breaks off the calls that are under way, which also kills a target's commands. */
  @Override
  public void close() {
    stopped = true;
    threads.shutdownNow();
    awaitRunningCalls(GRACE_AFTER_OUTAGE);
  }
}
